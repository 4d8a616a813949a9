// A note's rough place in a room's or a call's recording in; the place, or the contour, that matches it best out.
// It is the matched filter over the whole note. Echoes come with other delays and cancel, so no phase is unwrapped:
// the filter's peak is sought on a grid, along directions that are orthogonal in phase.

import { cyclesAt, followTone, type Placement } from '../../analysis/tone.js';
import type { Signal } from '../../signal.js';
import { clamp, LeastSquares, mean, rms, sum } from '../../statistics.js';
import type { Shape } from '../reference.js';

/** A note placed by the matched filter. */
export interface CoherentFit extends Placement {
  /** From 0 to 1: how much of the capture follows the fitted phase from one end of the note to the other. */
  coherence: number;
  /** How far a room can move `stretch`. On a steady sweep a delay mimics a stretch, so it is large there. */
  precision: number;
  /** The fitted contour, in the note's own time. */
  pitchHz(seconds: number): number;
}

/** What may differ from the note as written, besides its start: its speed, or its contour's height and depth. */
export type Freedom = 'stretch' | 'contour';

/** One block: how much it counts, and its size and its phase ahead of the reference's. */
interface Phasor {
  seconds: number;
  pitchHz: number;
  weight: number;
  size: number;
  radians: number;
}

/** The grid's step in radians r.m.s., which is inside the filter's main lobe, and its reach in steps. */
const STEP = 0.8;
const MOST_STEPS = [16, 12, 6];
/** A speaker and the first echoes bend the phase by this much r.m.s., which leaves the stretch within these limits. */
const ROOM_RADIANS = 2.5;
const [FINEST, COARSEST] = [0.008, 0.03];

function phasorsOf(capture: Signal, shape: Shape, placement: Placement): Phasor[] {
  return followTone(capture, shape.law, placement).flatMap(({ seconds, pitchHz, amplitude, power, phase }, k) => {
    if (!shape.usable[k]) return [];
    const weight = shape.blocks[k].amplitude / shape.peak;
    // Levels are left out, since a speaker's resonance or a codec's burst would outweigh the rest.
    const size = weight * Math.min(1, amplitude / Math.sqrt(2 * power) || 0);
    return [{ seconds, pitchHz, weight, size, radians: phase - shape.blocks[k].phase }];
  });
}

interface Direction {
  /** The phase that one unit adds to each block, with an r.m.s. of 1. */
  radians: number[];
  /** How many units of it are plausible. */
  size: number;
}

/** Gram-Schmidt, from a constant phase on. An effect that adds next to nothing to the others is left out. */
function orthonormal(effects: number[][]): Direction[] {
  const basis = [{ radians: effects[0].map(() => 1), size: 1 }];
  for (const effect of effects) {
    const left = basis.reduce((rest, { radians }) => {
      const along = mean(rest.map((value, k) => value * radians[k]));
      return rest.map((value, k) => value - along * radians[k]);
    }, effect);
    const size = rms(left);
    if (size > STEP / 2) basis.push({ radians: left.map((value) => value / size), size });
  }
  return basis.slice(1);
}

/** Complex numbers, real and imaginary parts in turn. */
function polar(radians: number[], sizeOf: (k: number) => number = () => 1): Float64Array {
  return Float64Array.from(radians.flatMap((angle, k) => [sizeOf(k) * Math.cos(angle), sizeOf(k) * Math.sin(angle)]));
}

/** Multiplies in place, and gives the size of the products' sum. */
function rotate(values: Float64Array, by: Float64Array): number {
  let real = 0;
  let imaginary = 0;
  for (let i = 0; i < values.length; i += 2) {
    const next = values[i] * by[i] - values[i + 1] * by[i + 1];
    values[i + 1] = values[i] * by[i + 1] + values[i + 1] * by[i];
    values[i] = next;
    real += next;
    imaginary += values[i + 1];
  }
  return Math.hypot(real, imaginary);
}

/** The phases, on a grid around `centre`, that the phasors add up best along. */
function peakAround(
  phasors: Phasor[],
  centre: number[],
  directions: Direction[],
  step: number,
  reaches: number[],
): { phases: number[]; height: number } {
  const phasesAt = (place: number[]): number[] =>
    centre.map((radians, k) => radians + step * sum(directions.map((direction, i) => place[i] * direction.radians[k])));
  const turns = directions.map(({ radians }) => polar(radians.map((value) => -step * value)));
  const place = reaches.map((reach) => -reach - 1);
  const corner = phasesAt(place);
  let best = { place: reaches.map(() => 0), height: 0 };
  const scan = (from: Float64Array, depth: number): void => {
    const values = from.slice();
    for (place[depth] = -reaches[depth]; place[depth] <= reaches[depth]; place[depth]++) {
      const height = rotate(values, turns[depth]);
      if (depth + 1 < directions.length) scan(values, depth + 1);
      else if (height > best.height) best = { place: [...place], height };
    }
  };
  if (directions.length > 0)
    scan(
      polar(
        phasors.map(({ radians }, k) => radians - corner[k]),
        (k) => phasors[k].size,
      ),
      0,
    );
  return { phases: phasesAt(best.place), height: best.height };
}

function fitOnce(capture: Signal, shape: Shape, placement: Placement, freedom: Freedom, isNear: boolean): CoherentFit {
  const phasors = phasorsOf(capture, shape, placement);
  const turning = (cycles: (phasor: Phasor) => number): number[] =>
    phasors.map((phasor) => 2 * Math.PI * cycles(phasor));
  // What a plausible amount of each does to the phase: 2% of stretch, 100 Hz, 20% of depth, and 20 ms of delay.
  const [stretching, lift, deepening, delay] = [0.02, 100, 0.2, 0.02];
  const later = turning(({ pitchHz }) => -delay * pitchHz);
  const effects =
    freedom === 'stretch'
      ? [turning(({ seconds, pitchHz }) => -stretching * pitchHz * seconds), later]
      : [
          turning(({ seconds }) => lift * seconds),
          turning(({ seconds }) => deepening * cyclesAt(shape.law, seconds)),
          later,
        ];
  const directions = orthonormal(effects);

  const reaches = directions.map(({ size }, i) => Math.min(isNear ? 2 : MOST_STEPS[i], Math.ceil(size / STEP)));
  const coarse = peakAround(
    phasors,
    phasors.map(() => 0),
    directions,
    STEP,
    reaches,
  );
  const { phases: fitted, height } = peakAround(
    phasors,
    coarse.phases,
    directions,
    STEP / 5,
    reaches.map(() => 3),
  );

  // The phase that was found, as amounts of each effect. Where two effects look alike, both stay small.
  const fit = new LeastSquares(effects.length + 1);
  for (const [k, radians] of fitted.entries()) fit.add([...effects.map((effect) => effect[k]), 1], radians, 1);
  for (const i of effects.keys()) fit.add([...effects.map((_, k) => Number(k === i)), 0], 0, 0.01 * phasors.length);
  const amounts = fit.solve();
  const { startSeconds, stretch } = placement;
  const coherence = height / sum(phasors.map((phasor) => phasor.weight));
  const distinct = orthonormal([later, effects[0]]).at(-1)?.size ?? 0;
  return {
    startSeconds: startSeconds + stretch * delay * amounts[effects.length - 1],
    stretch: freedom === 'stretch' ? stretch * (1 + stretching * amounts[0]) : stretch,
    precision: clamp((stretching * ROOM_RADIANS) / distinct, FINEST * (1 + 2 * (1 - coherence)), COARSEST),
    coherence,
    pitchHz:
      freedom === 'stretch'
        ? shape.pitchHz
        : (seconds) => shape.pitchHz(seconds) * (1 + deepening * amounts[1]) + lift * amounts[0],
  };
}

/** The second pass starts where the first ended, so that the blocks follow the tone all the way. */
export function fitCoherently(capture: Signal, shape: Shape, rough: Placement, freedom: Freedom): CoherentFit {
  const first = fitOnce(capture, shape, rough, freedom, false);
  if (freedom === 'contour') return first;
  const second = fitOnce(capture, shape, first, freedom, true);
  return second.coherence > first.coherence ? second : first;
}
