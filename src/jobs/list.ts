import { formatTable } from '../formats/text-table.js';
import { findBoard } from '../song/song.js';
import { BUILT_IN_TRACKS } from '../source/source.js';
import type { Board } from '../synth/board.js';
import { BOARDS } from '../synth/boards/index.js';

/** Notes are shown as a song file would define them, ready to be copied. */
function repertoireOf(board: Board): string {
  const fields = (note: object): string =>
    Object.entries(note)
      .map(([key, value]) => `${key}: ${Array.isArray(value) ? `[${value.join(', ')}]` : value}`)
      .join(', ');
  const notes = [...board.notes].map(([name, note]) => [name, `{ ${fields(note)} }`]);
  return `\nSongs on ${board.name}\n${formatTable([...board.songs], '  ')}Notes on ${board.name}\n${formatTable(notes, '  ')}`;
}

export interface Listing {
  boards: readonly Board[];
  tracks: Record<string, string>;
  text: string;
}

/** What is built in, on every board or on one. */
export function listJob(boardName?: string): Listing {
  const boards = boardName ? [findBoard(BOARDS, boardName)] : BOARDS;
  const summaries = boards.map(({ name, summary }) => [name, summary]);
  // The other boards of a family have the same names, with their own constants.
  const firstOfFamily = boards.filter((board) => boards.find(({ family }) => family === board.family) === board);
  const text = [
    `Boards\n${formatTable(summaries, '  ')}`,
    ...firstOfFamily.map(repertoireOf),
    `\nOther sources\n${formatTable(Object.entries(BUILT_IN_TRACKS), '  ')}`,
  ].join('');
  return { boards, tracks: BUILT_IN_TRACKS, text };
}
