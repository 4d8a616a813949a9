// Finds the matched filter's peak on a grid, along directions that are orthogonal in phase, so no phase is unwrapped.

import { cosineOf, sineOf } from '../../analysis/cosines.js';
import { dot, rms, tabulate } from '../../statistics.js';

/** The grid's step in radians r.m.s., which is inside the filter's main lobe. */
const STEP = 0.8;

/** Each block's phase ahead of the note's, in cycles, and how much it counts. */
export interface Phasors {
  ahead: Float64Array;
  weights: number[];
  /** Where each band ends. Each has a phase of its own. */
  ends: number[];
}

interface Direction {
  /** The phase that one unit adds to each block, with an r.m.s. of 1. */
  radians: number[];
  /** How many units of it are plausible. */
  size: number;
}

/** Gram-Schmidt. An effect that adds next to nothing to the others is left out. */
function orthonormal(effects: number[][]): Direction[] {
  const basis: Direction[] = [];
  for (const effect of effects) {
    const left = effect.slice();
    for (const { radians } of basis) addScaled(left, radians, -dot(left, radians) / left.length);
    const size = rms(left);
    if (size > STEP / 8) basis.push({ radians: tabulate(left.length, (k) => left[k] / size), size });
  }
  return basis;
}

function addScaled(values: number[], others: number[], scale: number): void {
  for (let k = 0; k < values.length; k++) values[k] += scale * others[k];
}

/** Complex numbers, real and imaginary parts in turn. */
function polar(radians: number[], scale: number, sizes?: number[]): number[] {
  const values: number[] = [];
  for (let k = 0; k < radians.length; k++) {
    const cycles = (scale * radians[k]) / (2 * Math.PI);
    const size = sizes ? sizes[k] : 1;
    values.push(size * cosineOf(cycles), size * sineOf(cycles));
  }
  return values;
}

/** Multiplies in place, and adds up the sizes of each band's sum. */
function rotate(values: number[], by: number[], ends: number[]): number {
  let total = 0;
  let i = 0;
  for (const end of ends) {
    let real = 0;
    let imaginary = 0;
    for (; i < 2 * end; i += 2) {
      const next = values[i] * by[i] - values[i + 1] * by[i + 1];
      values[i + 1] = values[i] * by[i + 1] + values[i + 1] * by[i];
      values[i] = next;
      real += next;
      imaginary += values[i + 1];
    }
    total += Math.sqrt(real * real + imaginary * imaginary);
  }
  return total;
}

/** The phases, on a grid around `centre`, that the phasors add up best along. Levels are left out, as a speaker bends them. */
function peakAround(
  { ahead, weights, ends }: Phasors,
  centre: number[],
  directions: Direction[],
  step: number,
  reaches: number[],
): number[] {
  if (directions.length === 0) return centre;
  const phasesAt = (place: number[]): number[] => {
    const phases = centre.slice();
    for (const [i, { radians }] of directions.entries()) addScaled(phases, radians, step * place[i]);
    return phases;
  };
  const turns = directions.map(({ radians }) => polar(radians, -step));
  const place = reaches.map((reach) => -reach - 1);
  const corner = phasesAt(place);
  let best = { place: reaches.map(() => 0), height: 0 };
  const scan = (from: number[], depth: number): void => {
    const values = from.slice();
    for (place[depth] = -reaches[depth]; place[depth] <= reaches[depth]; place[depth]++) {
      const height = rotate(values, turns[depth], ends);
      if (depth + 1 < directions.length) scan(values, depth + 1);
      else if (height > best.height) best = { place: [...place], height };
    }
  };
  scan(
    polar(
      tabulate(corner.length, (k) => 2 * Math.PI * ahead[k] - corner[k]),
      1,
      weights,
    ),
    0,
  );
  return phasesAt(best.place);
}

/** The mix of some effects on the phase that the phasors follow best. Each effect is in radians, at its plausible size. */
export function bestPhases(phasors: Phasors, effects: number[][], mostSteps: number): number[] {
  const directions = orthonormal(effects);
  const reaches = directions.map(({ size }) => Math.min(mostSteps, Math.ceil(size / STEP)));
  const origin = tabulate(phasors.ahead.length, () => 0);
  const coarse = peakAround(phasors, origin, directions, STEP, reaches);
  return peakAround(phasors, coarse, directions, STEP / 5, [3, 3, 3]);
}
