// Fitted notes and rests in; a song file's text out.

import { InputError, ignoreWarnings } from '../errors.js';
import type { Note } from '../pitch-track.js';
import { findBoard, inlineSong } from '../song/song.js';
import { largest } from '../statistics.js';
import type { Performance } from '../synth/board.js';
import { BOARDS, DEFAULT_SEED, perform } from '../synth/boards/index.js';
import { programOf } from '../synth/dds/board.js';
import { counted, roundTo } from '../units.js';
import { foldRepeats } from './rhythm.js';
import type { FittedNote } from './voices.js';

export interface FittedSong {
  text: string;
  notesHeard: number;
  definitions: number;
  worstErrorCents: number;
}

/** How every fitted song's text begins. */
export const FITTED_MARK = '# Fitted to';
const NAMES = { up: 'rise', down: 'fall', arch: 'arch', dip: 'dip', flat: 'tone' };
const LINE_WIDTH = 100;

/** A performance on the board that is fitted for. It refuses what cannot be fitted. */
export function boardFor(heard: Note[], name: string | undefined): Performance {
  if (heard.length === 0)
    throw new InputError(
      'no whistle stands above the noise, so there is nothing to fit. Check --from, --to and --channel.',
    );
  if (name && findBoard(BOARDS, name).family !== 'dds')
    throw new InputError(`fit writes pitch formulas, which ${name} cannot play. Use a DDS board.`);
  return perform(inlineSong('silence', BOARDS, name), DEFAULT_SEED, ignoreWarnings);
}

/** A rest is its length in ticks. */
export function writeSong(items: (FittedNote | number)[], board: Performance, origin: string): FittedSong {
  const names = nameItems([...new Set(items)]);
  const played = items.filter((item) => typeof item !== 'number');
  const notes = [...new Set(played)];
  const loudest = largest(notes.map((note) => note.level));

  const program = programOf(board);
  const writeNote = (note: FittedNote): string[] => {
    const gain = Math.max(0.01, roundTo(note.level / loudest, 2));
    // The firmware's step is a whole number. Where that is coarse, a ramp reaches the top only if its length
    // divides it.
    const full = program?.chip.fullLevel(program.amplitude, gain) ?? Infinity;
    const exact = (ticks: number): number => (full > 100 * ticks ? ticks : Math.floor(full / Math.ceil(full / ticks)));
    const formula = note.formula.text.split('\n');
    return [
      `  ${names.get(note)}: # ${note.formula.description}, within ${counted(Math.ceil(note.errorCents), 'cent')}`,
      ...(formula.length > 1 ? ['    hz: >-', ...formula.map((line) => `      ${line}`)] : [`    hz: ${formula[0]}`]),
      `    samples: ${note.ticks}`,
      `    attack: ${exact(note.attack)}`,
      `    decay: ${exact(note.decay)}`,
      ...(gain < 1 ? [`    gain: ${gain}`] : []),
    ];
  };
  const rests = [...names].flatMap(([item, name]) =>
    typeof item === 'number' ? [`  ${name}: { samples: ${item}, silent: true }`] : [],
  );
  const lines = [
    `${FITTED_MARK} ${origin.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')}.`,
    `board: ${board.board}`,
    'notes:',
    ...notes.flatMap(writeNote),
    ...rests,
    ...writePlay(foldRepeats(items.map((item) => names.get(item) as string))),
  ];
  return {
    text: `${lines.join('\n')}\n`,
    notesHeard: played.length,
    definitions: notes.length,
    worstErrorCents: largest(notes.map((note) => note.errorCents)),
  };
}

/** Names each by its shape, with a number where several share one. */
function nameItems(items: (FittedNote | number)[]): Map<FittedNote | number, string> {
  const stems = items.map((item) => (typeof item === 'number' ? 'rest' : NAMES[item.direction]));
  const counts = new Map<string, number>();
  return new Map(
    items.map((item, i) => {
      counts.set(stems[i], (counts.get(stems[i]) ?? 0) + 1);
      return [
        item,
        stems.indexOf(stems[i]) === stems.lastIndexOf(stems[i]) ? stems[i] : `${stems[i]}${counts.get(stems[i])}`,
      ];
    }),
  );
}

function writePlay(terms: string[]): string[] {
  const lines = [''];
  for (const term of terms) {
    if (lines[lines.length - 1].length + term.length > LINE_WIDTH) lines.push('');
    lines[lines.length - 1] += ` ${term}`;
  }
  return lines.length === 1 ? [`play:${lines[0]}`] : ['play: >-', ...lines.filter(Boolean).map((line) => ` ${line}`)];
}
