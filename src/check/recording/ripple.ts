// A capture and its located notes in; how unsteady their sustains are, and how unlike their repeats, out.
// It reads the power alone, so that a wrong pitch or a torn wave does not count.

import { makeWindow } from '../../analysis/windows.js';
import { readHeld, type Signal } from '../../signal.js';
import { groupBy, largest, mean, median, rms, smallest, sum } from '../../statistics.js';
import type { PlayedStep } from '../locate/align.js';
import { isTrackable } from '../locate/matched-filter.js';
import { kindOf } from '../reference.js';

export interface Unsteadiness {
  /** The usual departure of the level from a smooth curve, as a share of it, in the kind of note that has most. */
  ripple: number;
  /** The usual difference in level between two playings of a note at the same moment, in the pair that has most. */
  scatter: number;
  /** Whether the wave leaps, as wrapped codes do. Its power is then unsteady whatever the recorder. */
  isTorn: boolean;
  /** Whether its crests are cut, which makes the notes no louder and the noise more so. */
  isClipped: boolean;
}

/** Long enough, and enough cycles, for the power of a steady tone to be steady. */
const WINDOW_SECONDS = 0.004;
const WINDOW_CYCLES = 6;
const STEPS_IN_A_WINDOW = 2;
/** The level is compared with the mean of those this many steps to either side. */
const REACH = 3;
const FEWEST_STEPS = 16;
const MOST_REPEATS = 6;
/** Noise at 25 dB gives 0.02. */
const MOST_TEARING = 0.1;
/** The reference's own sustain must be this flat. */
const FLAT_SHARE = 0.95;

function sustainLevels(capture: Signal, { expected: { shape }, hypothesis }: PlayedStep): number[] {
  const sustain = shape.blocks.filter((block, k) => shape.usable[k] && block.amplitude > FLAT_SHARE * shape.peak);
  // Any filter turns a fast vibrato into a ripple.
  if (sustain.length < FEWEST_STEPS || !isTrackable(shape)) return [];
  const [first, last] = [sustain[0], sustain[sustain.length - 1]];
  if (shape.blocks.indexOf(last) - shape.blocks.indexOf(first) >= sustain.length) return [];
  const seconds = Math.max(
    WINDOW_SECONDS,
    (WINDOW_CYCLES * hypothesis.lowered) / smallest(sustain.map((block) => block.pitchHz)),
  );
  const window = makeWindow('hann', Math.round(seconds * capture.rate));
  const end = Math.min(
    hypothesis.startSeconds + last.seconds * hypothesis.pace,
    hypothesis.endSeconds - shape.ramps.decaySeconds,
  );
  const levels: number[] = [];
  for (
    let at = hypothesis.startSeconds + first.seconds * hypothesis.pace;
    at + seconds < end;
    at += seconds / STEPS_IN_A_WINDOW
  ) {
    const start = Math.round(at * capture.rate);
    const samples = readHeld(capture, start, start + window.length);
    const weighted = (value: (sample: number) => number): number =>
      samples.reduce((total, sample, i) => total + window[i] * value(sample), 0) / sum(window);
    const offset = weighted((sample) => sample);
    levels.push(0.5 * Math.log(weighted((sample) => (sample - offset) ** 2) || Number.MIN_VALUE));
  }
  return levels.length < FEWEST_STEPS ? [] : levels;
}

function middleOf(capture: Signal, { hypothesis: { startSeconds, endSeconds } }: PlayedStep): Float32Array {
  const middle = Math.round(((startSeconds + endSeconds) / 2) * capture.rate);
  const lag = Math.max(1, Math.round(capture.rate / 48_000));
  return readHeld(capture, middle - 128 * lag, middle + 128 * lag).filter((_, i) => i % lag === 0);
}

/** A sine spends an eighth of its time within 2% of its crests. */
function isFlatTopped(samples: Float32Array): boolean {
  const crest = largest(samples.map(Math.abs));
  return samples.filter((sample) => Math.abs(sample) > 0.98 * crest).length > samples.length / 4;
}

/** A sine's every sample is one multiple of its neighbours' sum. This is the share of the power that breaks that rule. */
function tearing(samples: Float32Array): number {
  const offset = mean(samples);
  const centres = samples.slice(1, -1).map((sample) => sample - offset);
  const sides = centres.map((_, i) => samples[i] + samples[i + 2] - 2 * offset);
  const multiple = sum(centres.map((value, i) => value * sides[i])) / sum(centres.map((value) => value * value));
  return (rms(sides.map((value, i) => value - multiple * centres[i])) / rms(centres)) ** 2;
}

export function measureUnsteadiness(capture: Signal, notes: PlayedStep[]): Unsteadiness {
  const kinds = groupBy(notes, ({ expected }) => kindOf(expected.shape)).map((kind) =>
    kind
      .slice(0, MOST_REPEATS)
      .map((note) => sustainLevels(capture, note))
      .filter((levels) => levels.length > 0),
  );
  // Medians, so that a ramp's corner or one splice does not count.
  const rippleOf = (levels: number[]): number =>
    median(levels.slice(REACH, -REACH).map((level, i) => Math.abs(level - (levels[i] + levels[i + 2 * REACH]) / 2)));
  const scatterOf = (a: number[], b: number[]): number =>
    median(a.slice(0, b.length).map((level, i) => Math.abs(level - b[i])));
  const middles = notes.slice(0, MOST_REPEATS).map((note) => middleOf(capture, note));
  return {
    isClipped: middles.every(isFlatTopped),
    isTorn: middles.filter((samples) => tearing(samples) > MOST_TEARING).length > middles.length / 4,
    ripple: largest([0, ...kinds.flatMap((kind) => kind.map(rippleOf))]),
    scatter: largest([0, ...kinds.flatMap((kind) => kind.slice(1).map((levels, i) => scatterOf(levels, kind[i])))]),
  };
}
