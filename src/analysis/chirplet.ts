// The amplitude of a tone whose pitch follows a given curve, by correlation with a Hann-windowed chirp.

import { readHeld, type Signal } from '../signal.js';
import { mean } from '../statistics.js';
import { makeWindow } from './windows.js';

/** The window is summed in this many slices, which can then be turned to try curves near the given one. */
const SLICES = 24;

const TURN_STEPS = 4096;
const COSINES = Float64Array.from({ length: TURN_STEPS }, (_, i) => Math.cos((2 * Math.PI * i) / TURN_STEPS));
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
  const offset = mean(samples);
  const [sliceRe, sliceIm] = [new Float64Array(SLICES), new Float64Array(SLICES)];
  const window = hannOf(count);
  for (let i = 0; i < count; i++) {
    const t = (first + i) / rate - centreSeconds;
    const cycles = t * (hz + t * (slope / 2 + (t * bend) / 3));
    const step = Math.round(cycles * TURN_STEPS);
    const value = window[i] * (samples[i] - offset);
    const slice = Math.floor((i * SLICES) / count);
    sliceRe[slice] += value * COSINES[step & (TURN_STEPS - 1)];
    sliceIm[slice] -= value * COSINES[(step - TURN_STEPS / 4) & (TURN_STEPS - 1)];
  }
  return offsetsHz.map((offsetHz, k) => {
    let [re, im] = [0, 0];
    for (let slice = 0; slice < SLICES; slice++) {
      const t = ((slice + 0.5) / SLICES - 0.5) * windowSeconds;
      const angle = 2 * Math.PI * offsetHz * t * (1 - ((sides[k] ?? 0) * t) / windowSeconds);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      re += sliceRe[slice] * cos + sliceIm[slice] * sin;
      im += sliceIm[slice] * cos - sliceRe[slice] * sin;
    }
    return (4 * Math.hypot(re, im)) / count;
  });
}
