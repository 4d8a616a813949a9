import { InputError } from '../../errors.js';
import { findBoard } from '../../song/song.js';
import type { Board } from '../../synth/board.js';
import { BOARDS } from '../../synth/boards/index.js';
import { type Command, EXIT } from '../command.js';
import { text } from '../options.js';
import { REPORT_OPTIONS } from '../shared-options.js';
import { BUILT_IN_TRACKS } from '../sources.js';
import { formatTable, print, printJson } from '../terminal.js';

const options = { board: text('NAME', "Show this board's songs and notes alone"), ...REPORT_OPTIONS };

/** Notes are shown as a song file would define them, ready to be copied. */
function repertoireOf(board: Board): string {
  const fields = (note: object): string =>
    Object.entries(note)
      .map(([key, value]) => `${key}: ${Array.isArray(value) ? `[${value.join(', ')}]` : value}`)
      .join(', ');
  const notes = [...board.notes].map(([name, note]) => [name, `{ ${fields(note)} }`]);
  return `\nSongs on ${board.name}\n${formatTable([...board.songs], '  ')}Notes on ${board.name}\n${formatTable(notes, '  ')}`;
}

export const command: Command<typeof options> = {
  options,
  examples: [
    ['', 'Everything that is built in'],
    ['--board rp2040', "That board's own formulas"],
  ],
  async run(inputs, { board, json }): Promise<number> {
    if (inputs.length > 0) throw new InputError('list takes no input. To see one board, use --board.');
    const boards = board ? [findBoard(BOARDS, board)] : BOARDS;
    if (json) {
      printJson({
        boards: boards.map(({ name, summary, songs, notes }) => ({
          name,
          summary,
          songs: Object.fromEntries(songs),
          notes: Object.fromEntries(notes),
        })),
        tracks: BUILT_IN_TRACKS,
      });
      return EXIT.success;
    }
    print(
      `Boards\n${formatTable(
        boards.map(({ name, summary }) => [name, summary]),
        '  ',
      )}`,
    );
    // The other boards of a family have the same names, with their own constants.
    for (const each of boards)
      if (boards.find(({ family }) => family === each.family) === each) print(repertoireOf(each));
    print(`\nOther sources\n${formatTable(Object.entries(BUILT_IN_TRACKS), '  ')}`);
    return EXIT.success;
  },
};
