// The amplitude of a tone whose pitch follows a given curve, by correlation with a Hann-windowed chirp.

import { ROOM, simdKernel } from '../kernel/kernel.js';
import { readHeld, type Signal } from '../signal.js';
import { mean } from '../statistics.js';
import { COSINES, TURN_STEPS } from './cosines.js';

/** The window is summed in this many slices, which can then be turned to try curves near the given one. */
const SLICES = 24;

/** A pitch about a window's centre: a polynomial in seconds, lowest power first. */
export type Curve = [hz: number, slope: number, bend: number];

function samplesIn({ rate }: Signal, seconds: number): number {
  return Math.max(SLICES, Math.round(seconds * rate));
}

/** The tone's amplitude along a curve. */
export function chirpletAmplitude(signal: Signal, centreSeconds: number, windowSeconds: number, curve: Curve): number {
  const count = samplesIn(signal, windowSeconds);
  const sums = sumSlices(signal, centreSeconds, count, curve, 1);
  return (4 * Math.sqrt(sums[0] * sums[0] + sums[1] * sums[1])) / count;
}

/**
 * The same along the curve moved by each of `offsetsHz`. Where `sides` has −1 or 1 for an offset, the curve is held at
 * that end of the window, and veers off from there.
 */
export function chirpletAmplitudes(
  signal: Signal,
  centreSeconds: number,
  windowSeconds: number,
  curve: Curve,
  offsetsHz: number[],
  sides: number[],
): number[] {
  const count = samplesIn(signal, windowSeconds);
  const sums = sumSlices(signal, centreSeconds, count, curve, SLICES);
  return offsetsHz.map((offsetHz, k) => {
    const side = k < sides.length ? sides[k] : 0;
    let re = 0;
    let im = 0;
    for (let slice = 0; slice < SLICES; slice++) {
      const share = (slice + 0.5) / SLICES - 0.5;
      const cycles = offsetHz * windowSeconds * share * (1 - side * share);
      const cos = cosineOf(cycles);
      const sin = cosineOf(cycles - 0.25);
      re += sums[2 * slice] * cos + sums[2 * slice + 1] * sin;
      im += sums[2 * slice + 1] * cos - sums[2 * slice] * sin;
    }
    return (4 * Math.sqrt(re * re + im * im)) / count;
  });
}

/** Each slice's real and imaginary sum. It is valid until the next is asked for. */
function sumSlices(signal: Signal, centreSeconds: number, count: number, curve: Curve, slices: number): Float32Array {
  const { rate } = signal;
  const first = Math.round(centreSeconds * rate - count / 2);
  const samples = readHeld(signal, first, first + count);
  // The phase in cycles, as a cubic of the samples from the window's middle, which lies `t` after the curve's centre.
  const t = (first + count / 2) / rate - centreSeconds;
  const c1 = (curve[0] + t * (curve[1] + t * curve[2])) / rate;
  const c2 = (curve[1] / 2 + t * curve[2]) / rate / rate;
  const c3 = curve[2] / 3 / rate / rate / rate;
  const kernel = simdKernel();
  if (!kernel || count > ROOM.size) return correlate(samples, slices, [c1, c2, c3]);
  kernel.samples.set(samples);
  kernel.run.correlate(count, slices, c1, c2, c3);
  return kernel.sums;
}

function correlate(samples: Float32Array, slices: number, [c1, c2, c3]: number[]): Float32Array {
  const [sums, count, offset] = [new Float32Array(2 * slices), samples.length, mean(samples)];
  for (let i = 0; i < count; i++) {
    const n = i - count / 2;
    const value = (samples[i] - offset) * (0.5 + 0.5 * cosineOf(n / count));
    const cycles = n * (c1 + n * (c2 + n * c3));
    const slice = Math.floor((i * slices) / count);
    sums[2 * slice] += value * cosineOf(cycles);
    sums[2 * slice + 1] += value * cosineOf(cycles + 0.25);
  }
  return sums;
}

function cosineOf(cycles: number): number {
  return COSINES[Math.floor(TURN_STEPS * cycles + 0.5) & (TURN_STEPS - 1)];
}
