import { findNotes } from '../analysis/notes/find-notes.js';
import { measureRamps } from '../analysis/ramps.js';
import { followTone, type PhaseLaw, phaseLaw, type ToneBlock } from '../analysis/tone.js';
import { noteLikeness } from '../compare/similarity.js';
import { InputError } from '../errors.js';
import { memoized } from '../memo.js';
import { type Contour, lengthOf, type Ramps, valueAt } from '../pitch-track.js';
import type { Signal } from '../signal.js';
import { findBoard } from '../song/song.js';
import { largest, smallest } from '../statistics.js';
import type { Cue, Performance } from '../synth/board.js';
import { BOARDS } from '../synth/boards/index.js';
import { programOf } from '../synth/dds/board.js';
import type { DdsProgram } from '../synth/dds/program.js';
import { samplePin } from '../synth/sampling.js';
import { dbToAmplitude } from '../units.js';
import type { Tolerances } from './verdict.js';

/** What a capture is checked against: the model's performance, or a recording that is known to be good. */
export interface Reference {
  signal: Signal;
  /** In playing order, rests included. */
  cues: Cue[];
  isRecording: boolean;
  /** The board that a model is of. */
  board?: string;
  program?: DdsProgram;
  /** The model's envelope channel. */
  envelope?: Signal;
  /** Whether it stands for rules that many programs meet, and not for one program. */
  isRules?: boolean;
  /** Its own defaults. */
  tolerances?: Partial<Tolerances>;
  /** Other references to try if a capture fails this one. */
  alternatives?(): Iterable<Alternative>;
}

export interface Alternative {
  reference: Reference;
  /** What the user would have to say to choose it. Without one, it is as right as the reference itself. */
  setting?: string;
  /** Whether only a log of words could tell it from the reference. */
  soundsAlike?: boolean;
}

/**
 * One kind of note, measured on the reference exactly as it will be on the capture, so that the method's bias
 * cancels.
 */
export interface Shape {
  name: string;
  seconds: number;
  pitchHz(seconds: number): number;
  law: PhaseLaw;
  blocks: ToneBlock[];
  /** False for a block that the capture's rate cannot hold, that has no pitch, or in which the pitch jumps. */
  usable: boolean[];
  peak: number;
  ramps: Ramps;
}

export interface ExpectedNote {
  /** Its place in the song from 1, counting rests. */
  number: number;
  startSeconds: number;
  shape: Shape;
}

/** Below this a "tone" is a thump, whose size depends on the phase that the note happens to start at. */
const LOWEST_PITCH_HZ = 45;
/** A sound card's anti-alias filter starts to bite at this share of its rate. */
export const HIGHEST_RATE_SHARE = 0.42;
/** A step of the phase law that moves this much further than the steps near it is a jump, not a glide. */
const JUMP_HZ = 60;
const FAINTEST_BASELINE_NOTE = dbToAmplitude(-24);
const SAME_NOTE = 0.9;
const MOST_NAMES = 50;

/** The faults that `check` knows are a DDS's. */
export function checkable(performance: Performance): Performance {
  if (findBoard(BOARDS, performance.board).family === 'dds') return performance;
  throw new InputError(
    `check knows the faults of DDS boards, and does not apply to ${performance.board}. Use compare.`,
  );
}

export function modelReference(performance: Performance): Reference {
  const { envelope } = performance;
  return {
    signal: samplePin(performance, performance.audio),
    cues: [...performance.cues()],
    isRecording: false,
    board: performance.board,
    program: programOf(performance),
    envelope: envelope && samplePin(performance, envelope),
  };
}

export function recordingReference(signal: Signal): Reference {
  const found = findNotes(signal);
  if (found.length === 0) throw new InputError('the baseline holds no notes, so nothing can be checked against it.');
  const floor = FAINTEST_BASELINE_NOTE * largest(found.map((note) => note.peak));
  const kinds: Contour[] = [];
  const cues = found
    .filter((note) => note.peak >= floor)
    .map((note): Cue => {
      const kind = kinds.find((known) => noteLikeness(known, note) > SAME_NOTE) ?? note;
      if (kind === note && kinds.length < MOST_NAMES) kinds.push(note);
      const [low, high] = [smallest(kind.pitchHz), largest(kind.pitchHz)].map((hz) => (hz / 1000).toFixed(1));
      const pitchHz = (seconds: number): number => valueAt(note.pitchHz, seconds / lengthOf(note));
      return {
        name: `${low === high ? low : `${low}–${high}`} kHz note`,
        startSeconds: note.startSeconds,
        seconds: lengthOf(note),
        pitchHz,
      };
    });
  return { signal, cues, isRecording: true };
}

/** The notes that should be heard in a capture at `captureRate`. */
export function expectedNotes(reference: Reference, captureRate: number): ExpectedNote[] {
  const rate = Math.min(captureRate, reference.signal.rate);
  const notes = measured(reference).get(rate) ?? measureNotes(reference, rate);
  measured(reference).set(rate, notes);
  return notes;
}

/** A batch measures its reference once for each sample rate. */
const measured = memoized((_reference: Reference) => new Map<number, ExpectedNote[]>());

function measureNotes({ signal, cues, isRecording }: Reference, rate: number): ExpectedNote[] {
  const shapes = new Map<string, Shape | undefined>();
  return cues.flatMap((cue, i) => {
    // A model's notes of one name are alike. Each of a recording's has its own contour.
    const key = `${cue.name} ${isRecording ? i : cue.seconds}`;
    if (!shapes.has(key)) shapes.set(key, measureShape(signal, cue, rate));
    const shape = shapes.get(key);
    return shape ? [{ number: i + 1, startSeconds: cue.startSeconds, shape }] : [];
  });
}

function measureShape(signal: Signal, { name, startSeconds, seconds, pitchHz }: Cue, rate: number): Shape | undefined {
  if (!pitchHz) return undefined;
  const law = phaseLaw(pitchHz, seconds, rate);
  const blocks = followTone(signal, law, { startSeconds, stretch: 1 });
  const jumps = (from: number, to: number): boolean => {
    const { cycles, stepSeconds } = law;
    const moveAt = (i: number): number => Math.abs(cycles[i + 1] - 2 * cycles[i] + cycles[i - 1]) / stepSeconds || 0;
    for (let i = Math.max(1, Math.floor(from / stepSeconds)); i < Math.min(cycles.length - 1, to / stepSeconds); i++) {
      if (moveAt(i) > JUMP_HZ + Math.max(moveAt(i - 2), moveAt(i + 2))) return true;
    }
    return false;
  };
  const usable = blocks.map(
    ({ pitchHz: hz }, k) =>
      hz >= LOWEST_PITCH_HZ && hz < HIGHEST_RATE_SHARE * rate && !jumps(law.edges[k] - 0.001, law.edges[k + 1] + 0.001),
  );
  const peak = largest(blocks.map((block) => block.amplitude));
  if (usable.filter(Boolean).length < 4 || !(peak > 1e-4)) return undefined;
  const ramps = measureRamps(
    blocks.map((block) => block.seconds),
    blocks.map((block) => block.amplitude),
  );
  return { name, seconds, pitchHz, law, blocks, usable, peak, ramps };
}

export function endOf(note: ExpectedNote): number {
  return note.startSeconds + note.shape.seconds;
}

/** The same for notes that are played alike, although each of a baseline's has its own shape. */
export function kindOf({ name, seconds }: Shape): string {
  return `${name} ${Math.round(seconds * 200)}`;
}
