import { signalOf } from '../../src/signal.js';

export function synthesise(rate, seconds, valueAt) {
  return signalOf(
    Float32Array.from({ length: Math.round(rate * seconds) }, (_, i) => valueAt(i / rate)),
    rate,
  );
}

export const sine = (hz, seconds) => Math.sin(2 * Math.PI * hz * seconds);

/** The amplitude at one frequency, by a plain Fourier sum under a window whose leakage is far below −100 dB. */
export function amplitudeAt(samples, rate, hz) {
  let [re, im, total] = [0, 0, 0];
  for (let i = 0; i < samples.length; i++) {
    const weight = Math.sin((Math.PI * (i + 0.5)) / samples.length) ** 6;
    re += weight * samples[i] * Math.cos((2 * Math.PI * hz * i) / rate);
    im += weight * samples[i] * Math.sin((2 * Math.PI * hz * i) / rate);
    total += weight;
  }
  return (2 * Math.hypot(re, im)) / total;
}

export const decibels = (ratio) => 20 * Math.log10(ratio);
export const centsBetween = (a, b) => Math.abs(1200 * Math.log2(a / b));

/** The first place where two long lists differ, which reads better in a failure than both lists do. */
export function firstDifference(actual, expected) {
  for (let i = 0; i < Math.max(actual.length, expected.length); i++) {
    if (actual[i] !== expected[i]) return { at: i, actual: actual[i], expected: expected[i] };
  }
  return undefined;
}
