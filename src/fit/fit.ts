import { InputError, ignoreWarnings } from '../errors.js';
import type { Note } from '../pitch-track.js';
import { findBoard, inlineSong } from '../song/song.js';
import { largest } from '../statistics.js';
import { BOARDS, DEFAULT_SEED, perform } from '../synth/boards/index.js';
import { programOf } from '../synth/dds/board.js';
import { counted, dbToAmplitude, roundTo } from '../units.js';
import { foldRepeats, withRests } from './rhythm.js';
import { type FittedNote, placeNotes } from './voices.js';

export interface FitSettings {
  board?: string;
  toleranceCents?: number;
  /** Notes fainter than the loudest by more than this many decibels are left out. */
  floorDb?: number;
  /** Where the song came from, for its first comment. */
  origin: string;
}

export interface FittedSong {
  text: string;
  notesHeard: number;
  definitions: number;
  worstErrorCents: number;
}

/** How every fitted song's text begins. */
export const FITTED_MARK = '# Fitted to';
export const DEFAULT_TOLERANCE_CENTS = 50;
/** One bird's own notes mostly lie within this; a bird five times as far away does not. */
export const DEFAULT_FLOOR_DB = 14;
const SAME_PHRASE_SECONDS = 0.1;
const NAMES = { up: 'rise', down: 'fall', arch: 'arch', dip: 'dip', flat: 'tone' };
const LINE_WIDTH = 100;

/** Writes a song file that imitates the notes of a recording `seconds` long. */
export function fitSong(heard: Note[], seconds: number, settings: FitSettings): FittedSong {
  const { toleranceCents = DEFAULT_TOLERANCE_CENTS, floorDb = DEFAULT_FLOOR_DB } = settings;
  if (heard.length === 0)
    throw new InputError(
      'no whistle stands above the noise, so there is nothing to fit. Check --from, --to and --channel.',
    );
  if (settings.board && findBoard(BOARDS, settings.board).family !== 'dds') {
    throw new InputError(`fit writes pitch formulas, which ${settings.board} cannot play. Use a DDS board.`);
  }
  const board = perform(inlineSong('silence', BOARDS, settings.board), DEFAULT_SEED, ignoreWarnings);
  const placed = placeNotes(foreground(heard, dbToAmplitude(-floorDb)), board.rate, toleranceCents);
  const items = withRests(placed, Math.round(seconds * board.rate), board.rate);
  const names = nameItems([...new Set(items)]);
  const notes = [...new Set(placed.map(({ note }) => note))];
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
    `${FITTED_MARK} ${settings.origin.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')}.`,
    `board: ${board.board}`,
    'notes:',
    ...notes.flatMap(writeNote),
    ...rests,
    ...writePlay(foldRepeats(items.map((item) => names.get(item) as string))),
  ];
  return {
    text: `${lines.join('\n')}\n`,
    notesHeard: placed.length,
    definitions: notes.length,
    worstErrorCents: largest(notes.map((note) => note.errorCents)),
  };
}

/**
 * The notes within `floor` of the loudest, and softer ones set closely between two of those and within `floor`
 * of both.
 */
function foreground(notes: Note[], floor: number): Note[] {
  const least = floor * largest(notes.map((note) => note.peak));
  const leads = (other: Note | undefined, note: Note): boolean =>
    other !== undefined &&
    other.peak >= least &&
    note.peak >= floor * other.peak &&
    Math.max(note.startSeconds - other.endSeconds, other.startSeconds - note.endSeconds) < SAME_PHRASE_SECONDS;
  return notes.filter(
    (note, i) =>
      note.peak >= least ||
      ([notes[i - 1], notes[i + 1]].every((other) => !other || leads(other, note)) && notes.length > 1),
  );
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
