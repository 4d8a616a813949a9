// The amplitude of a tone whose pitch follows a given curve, by correlation with a Hann-windowed chirp.

import { readHeld, type Signal } from '../signal.js';
import { COSINES, TURN_STEPS } from './cosines.js';
import { makeWindow } from './windows.js';

/** The window is summed in this many slices, which can then be turned to try curves near the given one. */
const SLICES = 24;

const windows = new Map<number, Float64Array>();

function hannOf(length: number): Float64Array {
  if (!windows.has(length)) windows.set(length, makeWindow('hann', length));
  return windows.get(length) as Float64Array;
}

/** A pitch about a window's centre: a polynomial in seconds, lowest power first. */
export type Curve = [hz: number, slope: number, bend: number];

/**
 * The tone's amplitude along the curve moved by each of `offsetsHz`. Where `sides` has −1 or 1 for an offset, the
 * curve is held at that end of the window, and veers off from there.
 */
export function chirpletAmplitudes(
  signal: Signal,
  centreSeconds: number,
  windowSeconds: number,
  [hz, slope, bend]: Curve,
  offsetsHz = [0],
  sides: number[] = [],
): number[] {
  const { rate } = signal;
  const count = Math.max(SLICES, Math.round(windowSeconds * rate));
  const first = Math.round(centreSeconds * rate - count / 2);
  const samples = readHeld(signal, first, first + count);
  // The phase in table steps, by its forward differences from the first sample.
  const [t, dt] = [first / rate - centreSeconds, 1 / rate];
  const cycles = t * (hz + t * (slope / 2 + (t * bend) / 3));
  const speed = dt * (hz + t * (slope + t * bend));
  const [turn, twist] = [dt * dt * (slope / 2 + t * bend), (dt ** 3 * bend) / 3];
  const slices = offsetsHz.length === 1 && offsetsHz[0] === 0 ? 1 : SLICES;
  sumSlices(
    samples,
    hannOf(count),
    slices,
    cycles - Math.floor(cycles),
    speed + turn + twist,
    2 * turn + 6 * twist,
    6 * twist,
  );
  return offsetsHz.map((offsetHz, k) => {
    let re = 0;
    let im = 0;
    for (let slice = 0; slice < slices; slice++) {
      const time = ((slice + 0.5) / slices - 0.5) * windowSeconds;
      const step = Math.round(TURN_STEPS * offsetHz * time * (1 - ((sides[k] ?? 0) * time) / windowSeconds));
      const cos = COSINES[step & (TURN_STEPS - 1)];
      const sin = COSINES[(step - TURN_STEPS / 4) & (TURN_STEPS - 1)];
      re += sums[2 * slice] * cos + sums[2 * slice + 1] * sin;
      im += sums[2 * slice + 1] * cos - sums[2 * slice] * sin;
    }
    return (4 * Math.sqrt(re * re + im * im)) / count;
  });
}

/** Each slice's real and imaginary sum. */
const sums = new Float64Array(2 * SLICES);

/** Correlates with a phase that starts at `cycles`, given its first three differences. */
function sumSlices(
  samples: Float32Array,
  window: Float64Array,
  slices: number,
  cycles: number,
  first: number,
  second: number,
  third: number,
): void {
  const count = samples.length;
  let offset = 0;
  for (let i = 0; i < count; i++) offset += samples[i];
  offset /= count;
  let phase = TURN_STEPS * cycles + 0.5;
  let speed = TURN_STEPS * first;
  let turn = TURN_STEPS * second;
  const twist = TURN_STEPS * third;
  for (let slice = 0, i = 0; slice < slices; slice++) {
    let re = 0;
    let im = 0;
    for (const end = Math.ceil(((slice + 1) * count) / slices) | 0; i < end; i++) {
      const value = window[i] * (samples[i] - offset);
      const step = phase | 0;
      re += value * COSINES[step & (TURN_STEPS - 1)];
      im += value * COSINES[(step + TURN_STEPS / 4) & (TURN_STEPS - 1)];
      phase += speed;
      speed += turn;
      turn += twist;
    }
    sums[2 * slice] = re;
    sums[2 * slice + 1] = im;
  }
}
