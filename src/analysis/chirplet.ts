// The amplitude of a tone whose pitch follows a given curve, by correlation with a Hann-windowed chirp.

import { ROOM, simdKernel } from '../kernel/kernel.js';
import { readHeld, type Signal } from '../signal.js';
import { mean, tabulate } from '../statistics.js';
import { cosineOf, sineOf } from './cosines.js';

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
 * The same along the curve moved by each of `offsets`, in cycles a window. Where `sideOf` gives −1 or 1 for an
 * offset, the curve is held at that end of the window, and veers off from there.
 */
export function chirpletAmplitudes(
  signal: Signal,
  centreSeconds: number,
  windowSeconds: number,
  curve: Curve,
  offsets: number[],
  sideOf: (index: number) => number,
): number[] {
  const count = samplesIn(signal, windowSeconds);
  const sums = sumSlices(signal, centreSeconds, count, curve, SLICES);
  return tabulate(offsets.length, (k) => {
    const side = sideOf(k);
    let re = 0;
    let im = 0;
    for (let slice = 0; slice < SLICES; slice++) {
      const share = (slice + 0.5) / SLICES - 0.5;
      const cycles = offsets[k] * share * (1 - side * share);
      const cos = cosineOf(cycles);
      const sin = sineOf(cycles);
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
  // The phase in cycles, as a cubic of the samples from the window's middle.
  const c1 = curve[0] / rate;
  const c2 = curve[1] / 2 / rate / rate;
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
    sums[2 * slice + 1] -= value * sineOf(cycles);
  }
  return sums;
}
