// A capture and a hypothesis of a note in; the log-likelihood that the note is there out.
// In each of a dozen short windows, a matched filter finds the share of the power that follows the note's contour.

import { COSINES, TURN_STEPS } from '../../analysis/cosines.js';
import { cyclesAt, type PhaseLaw } from '../../analysis/tone.js';
import { memoized } from '../../memo.js';
import { lengthOf, type Span } from '../../pitch-track.js';
import { readHeld, type Signal } from '../../signal.js';
import { clamp, largest, mean, median, sum } from '../../statistics.js';
import type { Shape } from '../reference.js';

/** How a note may have been played: its time runs `pace` times slower, and its pitch is `lowered` times lower. */
export interface Hypothesis extends Span {
  pace: number;
  lowered: number;
}

export interface Match {
  /** In nats, against there being other sounds or none. */
  logLikelihood: number;
  /** The mean share of the power that the contour explains. */
  share: number;
  /** The part of the note, from 0 to 1, in which the contour is plainly there, if only under an echo. */
  presence: number;
}

/** A window this long, or of this many cycles, tells pitches a semitone apart and is over before most echoes come. */
const WINDOW_SECONDS = 0.01;
const WINDOW_CYCLES = 12;
const SHORTEST_WINDOW = 0.001;
/** On a fast sweep the window shrinks, so that a start this far out costs under a third of a cycle. */
const START_ERROR = 0.0007;
const MOST_WINDOWS = 16;
/** Every note counts as this many independent windows, so that the priors weigh the same on long and short ones. */
const INDEPENDENT_WINDOWS = 13;
/** The likelihood ratio grows in proportion to the share. It is 1 at this share, and noise alone gives the other. */
const EVEN_SHARE = 0.1;
const NOISE_SHARE = 0.02;
const PLAIN_SHARE = 0.25;
/** Codes that wrap can cancel the fundamental and leave the third harmonic. It is still that note. */
const HARMONIC_WEIGHT = 0.7;
/** More samples than these in a window only cost time. */
const ENOUGH_SAMPLES = 140;
const SAMPLES_IN_A_CYCLE = 4.5;

const RENEWAL = 8;

const logRatio = (share: number): number => Math.log((share + NOISE_SHARE) / (EVEN_SHARE + NOISE_SHARE));

/** What a note that is there whole, and alone, scores. */
export const WHOLE_NOTE = INDEPENDENT_WINDOWS * logRatio(1);

/** The windows over the loud part of a note, in its own time. */
export const windowsOf = memoized(({ blocks, usable, peak, law }: Shape): Span[] => {
  const isLoud = (k: number): boolean => usable[k] && Math.sqrt(2 * blocks[k].power) > 0.25 * peak;
  const slopeAt = (k: number): number =>
    k > 0 && usable[k - 1]
      ? Math.abs(blocks[k].pitchHz - blocks[k - 1].pitchHz) / (blocks[k].seconds - blocks[k - 1].seconds)
      : 0;
  const windows: Span[] = [];
  for (let first = 0, k = 0; k < blocks.length; k++) {
    if (!isLoud(k)) {
      first = k + 1;
      continue;
    }
    const slope = largest(blocks.slice(first, k + 1).map((_, i) => slopeAt(first + i)));
    const longest = Math.max(WINDOW_SECONDS, WINDOW_CYCLES / blocks[k].pitchHz);
    const wanted = clamp(0.3 / (slope * START_ERROR), SHORTEST_WINDOW, longest);
    const window = { startSeconds: law.edges[first], endSeconds: law.edges[k + 1] };
    const seconds = window.endSeconds - window.startSeconds;
    if (seconds < wanted && isLoud(k + 1)) continue;
    if (seconds > wanted / 2 || windows.length === 0) windows.push(window);
    first = k + 1;
  }
  return windows.filter((_, i) => i % Math.ceil(windows.length / MOST_WINDOWS) === 0);
});

function shareIn(capture: Signal, law: PhaseLaw, window: Span, { startSeconds, pace, lowered }: Hypothesis): number {
  const { rate } = capture;
  const first = Math.round((startSeconds + window.startSeconds * pace) * rate);
  const samples = readHeld(capture, first, Math.round((startSeconds + window.endSeconds * pace) * rate));
  const cycles = ((cyclesAt(law, window.endSeconds) - cyclesAt(law, window.startSeconds)) * pace) / lowered;
  const stride = Math.max(1, Math.floor(samples.length / Math.max(ENOUGH_SAMPLES, SAMPLES_IN_A_CYCLE * cycles)));
  const phaseAt = (i: number): number =>
    (cyclesAt(law, ((first + i) / rate - startSeconds) / pace) * TURN_STEPS * pace) / lowered;
  const count = Math.ceil(samples.length / stride);
  let total = 0;
  let power = 0;
  let cos1 = 0;
  let sin1 = 0;
  let cos3 = 0;
  let sin3 = 0;
  for (let i = 0; i < samples.length; i += stride) total += samples[i];
  const level = total / count;
  const cosines = COSINES;
  const mask = TURN_STEPS - 1;
  const quarter = TURN_STEPS / 4;
  // It is a DDS of its own, whose increment is renewed every few samples.
  for (let from = 0, span = RENEWAL * stride, phase = phaseAt(0); from < samples.length; from += span) {
    const increment = (phaseAt(from + span) - phase) / RENEWAL;
    for (let i = from, end = Math.min(samples.length, from + span); i < end; i += stride, phase += increment) {
      const x = samples[i] - level;
      const once = phase & mask;
      const thrice = (3 * once) & mask;
      power += x * x;
      cos1 += x * cosines[once];
      sin1 += x * cosines[(once + quarter) & mask];
      cos3 += x * cosines[thrice];
      sin3 += x * cosines[(thrice + quarter) & mask];
    }
  }
  const explained = cos1 ** 2 + sin1 ** 2 + HARMONIC_WEIGHT * (cos3 ** 2 + sin3 ** 2);
  return Math.min(1, (2 * explained) / (count * power) || 0);
}

/** `law` may be a contour other than the note's own. Windows past the hypothesis's end count for nothing. */
export function matchNote(capture: Signal, shape: Shape, hypothesis: Hypothesis, law: PhaseLaw = shape.law): Match {
  const windows = windowsOf(shape);
  const { startSeconds, endSeconds, pace } = hypothesis;
  const shares = windows
    .filter((window) => startSeconds + (pace * (window.startSeconds + window.endSeconds)) / 2 < endSeconds)
    .map((window) => shareIn(capture, law, window, hypothesis));
  // A note that is squeezed to under half its length explains that much less sound.
  const weight = Math.min(1, 2 * pace) / windows.length || 0;
  return {
    logLikelihood: INDEPENDENT_WINDOWS * weight * sum(shares.map(logRatio)),
    share: mean(shares) || 0,
    presence: weight * sum(shares.map((share) => Math.min(1, share / PLAIN_SHARE))),
  };
}

/** Whether a note sweeps slowly enough for the note finder's window, so that its heard edges and levels mean much. */
export function isTrackable(shape: Shape): boolean {
  return !(median(windowsOf(shape).map(lengthOf)) < 3 * SHORTEST_WINDOW);
}
