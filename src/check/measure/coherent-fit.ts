// Finds a note's start and speed with a matched filter over its whole length. Echoes arrive with other delays and cancel.

import { chirpletAmplitude } from '../../analysis/chirplet.js';
import { cosineOf } from '../../analysis/cosines.js';
import { blocksWhere, cyclesAt, followTone, type ToneBlocks } from '../../analysis/tone.js';
import type { Span } from '../../pitch-track.js';
import { type Signal, secondsOf } from '../../signal.js';
import { dot, interpolate, LeastSquares, largest, quantile, sum, tabulate } from '../../statistics.js';
import { bandEnds, centreBands, meanPhase, rippleOf } from './multipath.js';
import { bestPhases, type Phasors } from './phase-search.js';
import { isAsWritten, type Seed } from './seeds.js';

export interface CoherentFit extends Seed {
  /** From 0 to 1: how well the capture's phase follows the note's, from one end to the other. */
  coherence: number;
  /** The part of the capture in which it does, and the tone's usual amplitude there. */
  extent: Span;
  level: number;
  /** How much of the capture it accounts for. A speaker bends levels, so coherence counts for far more than level does. */
  weight: number;
  /** Whether the phase strays no more than the level does. Echoes and noise move both, and a wrong formula only the phase. */
  isExact: boolean;
  ripple: number;
}

/** With the direct sound as loud as all its echoes, the coherence is 0.7. An echo alone or a voice seldom reaches this. */
const LEAST_COHERENCE = 0.48;
/** A part of a note that is this much softer than the rest may be only its echo. */
const FAINTEST_PART = 0.06;
/** Another speed is one of many, and fits echoes better by chance, so it counts for this much less. Another depth does twice. */
const OTHER_SPEED = 0.88;
/** Part of a sweep fits many others, so such a contour has to hold for this share of the note. */
const LEAST_COVER = 0.85;
const TAPER_CYCLES = 6;
/** The search covers this much stretch and depth on either side of the seed. */
const [STRETCHING, DEEPENING] = [0.025, 0.1];
/** A seed this near to a clean note already follows it. */
const NEAR_SECONDS = 0.0005;
/** No other contour could beat this coherence. */
export const SURE = 0.99;

/** How far from the seed a note's start is sought, and the most steps of the grid that any search may take. */
interface Reach {
  delaySeconds: number;
  mostSteps: number;
}

export const WIDE_SEARCH: Reach = { delaySeconds: 0.012, mostSteps: 16 };
/** For a seed that is already within a few milliseconds, at nearly the right speed. */
export const NARROW_SEARCH: Reach = { ...WIDE_SEARCH, mostSteps: 3 };
/** Filters and a parabola in place of a sine bend a clean note's phase by up to this. Ripple adds this many times itself. */
const [CLEAN_RADIANS, RIPPLE_RADIANS] = [0.4, 3];

type Demodulated = Phasors &
  Pick<ToneBlocks, 'seconds' | 'pitchHz' | 'amplitude'> & {
    /** The share of the note that does not fall in digital silence. What lies past the capture's ends may well sound. */
    sounding: number;
  };

function phasorsOf(capture: Signal, { shape, depth, ...placement }: Seed): Demodulated {
  const { cycles, stepSeconds } = shape.law;
  const flat = (1 - depth) * shape.pitchHz(0) * stepSeconds;
  const law =
    depth === 1 ? shape.law : { ...shape.law, cycles: cycles.map((turned, step) => depth * turned + flat * step) };
  const { track, level } = shape.heard;
  const [first, last] = [track.seconds[0] - 0.001, track.seconds[track.seconds.length - 1] + 0.001];
  const all = followTone(capture, law, placement);
  const { seconds, pitchHz, amplitude, ahead } = blocksWhere(
    all,
    (k) => all.seconds[k] > first && all.seconds[k] < last,
  );
  const weights = tabulate(seconds.length, (k) =>
    amplitude[k] > 0 ? Math.min(1, interpolate(track.seconds, track.amplitude, seconds[k]) / level) : 0,
  );
  const timeOf = (k: number): number => placement.startSeconds + placement.stretch * seconds[k];
  const silent = sum(
    tabulate(seconds.length, (k) => Number(amplitude[k] === 0 && timeOf(k) > 0 && timeOf(k) < secondsOf(capture))),
  );
  return {
    seconds,
    pitchHz,
    amplitude,
    ahead,
    weights,
    ends: bandEnds(pitchHz),
    sounding: 1 - silent / seconds.length,
  };
}

/** The cosine of what is left of each phase, once the fitted one and its band's own are taken away. */
function cosinesLeft({ ahead, weights, ends }: Phasors, fitted: number[]): number[] {
  const left = tabulate(ahead.length, (k) => ahead[k] - fitted[k] / (2 * Math.PI));
  const cosines: number[] = [];
  for (const end of ends) {
    const own = meanPhase(left, weights, cosines.length, end);
    for (let k = cosines.length; k < end; k++) cosines.push(cosineOf(left[k] - own));
  }
  return cosines;
}

/** The seed moved to the filter's peak, and each block's cosine of the phase that is left there. */
function fitOnce(
  seed: Seed,
  phasors: Demodulated,
  delaySeconds: number,
  mostSteps: number,
): Seed & { cosines: number[] } {
  const { shape } = seed;
  // With its depth free too, a note that is played as written would only follow its echoes more closely.
  const [speedReach, reach] = seed.depth === 1 ? [STRETCHING, 0] : [STRETCHING / 2, DEEPENING];
  const { seconds, pitchHz, amplitude, ends } = phasors;
  const firstHz = shape.pitchHz(0);
  const effects = [
    tabulate(seconds.length, (k) => -2 * Math.PI * speedReach * pitchHz[k] * seconds[k]),
    tabulate(seconds.length, (k) => -2 * Math.PI * delaySeconds * pitchHz[k]),
    tabulate(
      seconds.length,
      (k) => reach && 2 * Math.PI * reach * (cyclesAt(shape.law, seconds[k]) - firstHz * seconds[k]),
    ),
  ].map((effect) => centreBands(effect, ends));
  const fitted = bestPhases(phasors, effects, mostSteps);

  // The phase that was found, as amounts of each effect. Where effects look alike, the seed's speed and depth are kept,
  // and the more firmly the more that echoes disturb the phase.
  const fit = new LeastSquares(3);
  for (let k = 0; k < fitted.length; k++) fit.add([effects[0][k], effects[1][k], effects[2][k]], fitted[k]);
  const doubt = (RIPPLE_RADIANS * rippleOf(amplitude)) ** 2;
  for (const [i, firmness] of [2 * doubt, 0, doubt / 4].entries())
    fit.add(
      [0, 1, 2].map((k) => Number(k === i)),
      0,
      (0.01 + firmness) * seconds.length,
    );
  const [stretching, delay, deepening] = fit.solve();
  return {
    startSeconds: seed.startSeconds + seed.stretch * delaySeconds * delay,
    stretch: seed.stretch * (1 + speedReach * stretching),
    shape,
    depth: seed.depth + reach * deepening,
    cosines: cosinesLeft(phasors, fitted),
  };
}

/** The run of values with the greatest sum, from its first index up to its end. */
function greatestRun(values: number[]): [number, number] {
  let best: [number, number] = [0, 1];
  for (let k = 0, from = 0, total = 0, most = 0; k < values.length; k++) {
    if (total <= 0) from = k;
    total = Math.max(0, total) + values[k];
    if (total <= most) continue;
    best = [from, k + 1];
    most = total;
  }
  return best;
}

function meanOf(values: number[], weights: number[]): number {
  return dot(values, weights) / sum(weights);
}

export function endOfFit({ startSeconds, shape, stretch }: Seed): number {
  return startSeconds + shape.seconds * stretch;
}

/** Undefined if the note is not there. */
export function fitCoherently(
  capture: Signal,
  seed: Seed,
  { delaySeconds, mostSteps } = WIDE_SEARCH,
): CoherentFit | undefined {
  let phasors = phasorsOf(capture, seed);
  let fit = fitOnce(seed, phasors, delaySeconds, mostSteps);
  const firstCoherence = meanOf(fit.cosines, phasors.weights);
  if (!(firstCoherence > 0.8 * LEAST_COHERENCE)) return undefined;
  // A second pass starts where the first ended, so that the blocks follow the tone all the way.
  if (firstCoherence < SURE || Math.abs(fit.startSeconds - seed.startSeconds) > NEAR_SECONDS) {
    phasors = phasorsOf(capture, fit);
    fit = fitOnce(fit, phasors, delaySeconds, 1);
  }
  const { startSeconds, stretch, depth, cosines } = fit;
  const { seconds, pitchHz, amplitude: amplitudes, weights } = phasors;
  const coherence = meanOf(cosines, weights);
  // Noise would lower the coherence where the note is missing. Silence has no phase, and has to be counted apart.
  if (!(coherence * phasors.sounding > LEAST_COHERENCE)) return undefined;

  const faintest = FAINTEST_PART * quantile(amplitudes, 0.7);
  const [from, to] = greatestRun(
    tabulate(cosines.length, (k) => weights[k] * ((amplitudes[k] > faintest ? cosines[k] : 0) - LEAST_COHERENCE / 2)),
  );
  if (!isAsWritten(seed) && sum(weights.slice(from, to)) < LEAST_COVER * sum(weights)) return undefined;
  const inside = amplitudes.subarray(from, to);
  const [level, ripple] = [quantile(inside, 0.7), rippleOf(inside)];
  const timeOf = (k: number): number => startSeconds + stretch * seconds[k];
  // A slope in the signal, as from hum, puts a steady false tone into each block. A tapered window does not share it.
  const loudest = from + inside.indexOf(largest(inside));
  const hz = pitchHz[loudest] / stretch;
  if (chirpletAmplitude(capture, timeOf(loudest), TAPER_CYCLES / hz, [hz, 0, 0]) < level / 4) return undefined;
  const half = (timeOf(seconds.length - 1) - timeOf(0)) / (seconds.length - 1) / 2;
  const [extentStart, extentEnd] = [timeOf(from) - half, timeOf(to - 1) + half];
  const heights = tabulate(amplitudes.length, (k) => Math.min(level, amplitudes[k]));
  const radians = Math.sqrt(-2 * Math.log(meanOf(cosines, heights)));
  const prior = isAsWritten(seed) ? 1 : seed.depth === 1 ? OTHER_SPEED : OTHER_SPEED ** 2;
  return {
    shape: seed.shape,
    startSeconds,
    stretch,
    depth,
    coherence,
    extent: { startSeconds: extentStart, endSeconds: extentEnd },
    level,
    weight: prior * level * coherence ** 4 * seed.shape.seconds * stretch,
    isExact: radians < CLEAN_RADIANS + RIPPLE_RADIANS * ripple,
    ripple,
  };
}
