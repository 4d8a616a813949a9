import { findNotes, type Note } from './analysis/notes.js';
import { checkCapture } from './compare/check/capture.js';
import { checkable, modelReference, recordingReference } from './compare/check/reference.js';
import type { CheckResult, Tolerances } from './compare/check/verdict.js';
import { type Comparison, compareNotes } from './compare/similarity.js';
import { InputError, type Warn } from './errors.js';
import { readRecording } from './formats/read.js';
import { bytesOf } from './formats/recording.js';
import type { Signal } from './signal.js';
import { inlineSong } from './song/song.js';
import { parseSongFile } from './song/song-file.js';
import type { Performance } from './synth/board.js';
import { BOARDS, DEFAULT_SEED, perform } from './synth/boards/index.js';
import { samplePin } from './synth/sampling.js';

export type { Finding } from './compare/check/verdict.js';
export { encodeWav } from './formats/wav/write.js';
export { signalOf } from './signal.js';
export type { CheckResult, Comparison, Note, Signal, Tolerances };
export { InputError };

export interface SongOptions {
  /** Overrides the song's own board. */
  board?: string;
  /** The seed for `pick(…)` and `shuffle(…)`. */
  seed?: number;
  onWarning?: (message: string) => void;
}

export interface RenderOptions extends SongOptions {
  /** Any of these three gives what a sound card would record, in place of the exact codes. */
  rate?: number;
  lowpassHz?: number;
  highpassHz?: number;
}

const ignore: Warn = () => {};

function performSong(song: string, { board, seed = DEFAULT_SEED, onWarning = ignore }: SongOptions): Performance {
  // Every song file has a colon, and no sequence has.
  return perform(
    song.includes(':') ? parseSongFile(song, BOARDS, board) : inlineSong(song, BOARDS, board),
    seed,
    onWarning,
  );
}

/** Plays a built-in name, a sequence, or the text of a song file. Samples are computed as they are read. */
export function render(song: string, options: RenderOptions = {}): Signal {
  const { rate, lowpassHz, highpassHz } = options;
  if ([rate, lowpassHz, highpassHz].some((hz) => hz !== undefined && !(hz > 0 && Number.isFinite(hz)))) {
    throw new InputError('rate, lowpassHz and highpassHz must be positive numbers.');
  }
  const performance = performSong(song, options);
  return samplePin(performance, performance.audio, { rate, lowpassHz, highpassHz });
}

/** The channels of a WAV, MP3, FLAC or Ogg Vorbis file, a scope table, an SPI log or a pitch track. */
export async function decode(
  file: Uint8Array,
  options: { inputRate?: number; onWarning?: (message: string) => void } = {},
): Promise<Signal[]> {
  return (await readRecording(bytesOf(file), { inputRate: options.inputRate, warn: options.onWarning ?? ignore }))
    .channels;
}

/** The notes in a signal. */
export function analyze(signal: Signal): Note[] {
  return findNotes(signal);
}

/** How `other` differs from `reference`. Both must hold notes. */
export function compare(reference: Signal, other: Signal): Comparison {
  const [expected, heard] = [findNotes(reference), findNotes(other)];
  if (expected.length === 0 || heard.length === 0)
    throw new InputError(`the ${expected.length === 0 ? 'reference' : 'other signal'} holds no notes.`);
  return compareNotes(expected, heard);
}

/** Judges a capture's sound against a DDS song, or against a capture that is known to be good. */
export function check(
  capture: Signal,
  against: string | Signal,
  options: SongOptions & Partial<Tolerances> = {},
): CheckResult {
  const reference =
    typeof against === 'string'
      ? modelReference(checkable(performSong(against, options)))
      : recordingReference(against);
  const { verdict, offsetSeconds, clockPpm, findings } = checkCapture({ channels: [capture] }, reference, options);
  return { verdict, offsetSeconds, clockPpm, findings };
}
