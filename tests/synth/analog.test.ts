import { expect, test } from 'vitest';
import { signalOf, streamedSignal } from '../../src/signal.js';
import { bandLimit } from '../../src/synth/analog.js';
import { amplitudeAt, decibels } from '../support/signals.js';
import { samplesOf, soundOf } from '../support/songs.js';

const TICK_RATE = 40e6 / 909;
const sinc = (hz) => Math.abs(Math.sin((Math.PI * hz) / TICK_RATE) / ((Math.PI * hz) / TICK_RATE));

/** A perfect sine as a staircase, through the path. */
function through(hz, path) {
  const levels = Float32Array.from({ length: 30_000 }, (_, i) => Math.sin((2 * Math.PI * hz * i) / TICK_RATE));
  const signal = streamedSignal(path.rate, Math.round(0.6 * path.rate), () =>
    bandLimit([{ startSeconds: 0, stepSeconds: 1 / TICK_RATE, levels }], path),
  );
  return samplesOf(signal).subarray(Math.round(0.2 * path.rate));
}

test.each([1000, 7000, 18000])('a staircase at %i Hz droops as sin(x)/x', (hz) => {
  expect(amplitudeAt(through(hz, { rate: 48000 }), 48000, hz)).toBeCloseTo(sinc(hz), 3);
});

test.each([
  [7000, 48000],
  [19900, 48000],
  [7000, 44100],
  [9000, 16000],
])('the images of %i Hz alias into a %i Hz recording below −80 dB', (hz, rate) => {
  const samples = through(hz, { rate });
  const images = [hz, ...[1, 2, 3, 4, 5].flatMap((k) => [k * TICK_RATE - hz, k * TICK_RATE + hz])].filter(
    (image) => image > rate / 2,
  );
  for (const image of images)
    expect(decibels(amplitudeAt(samples, rate, Math.abs(image - rate * Math.round(image / rate))))).toBeLessThan(-80);
});

test('a fast sound card records the true image', () => {
  expect(amplitudeAt(through(7000, { rate: 96000 }), 96000, TICK_RATE - 7000)).toBeCloseTo(sinc(TICK_RATE - 7000), 3);
});

test.each([300, 2000, 15000])('both filters have an RC circuit’s gain at %i Hz, even near Nyquist', (hz) => {
  const gain = sinc(hz) / Math.hypot(1, hz / 3000) / Math.hypot(1, 200 / hz);
  expect(amplitudeAt(through(hz, { rate: 48000, lowpassHz: 3000, highpassHz: 200 }), 48000, hz) / gain).toBeCloseTo(
    1,
    3,
  );
});

test('a step passes half its height at its own time, and AC coupling lets it die away', () => {
  const step = [{ startSeconds: 0, stepSeconds: 0.01, levels: Float32Array.of(0, 1) }];
  const read = (path) => samplesOf(signalOf(bandLimit(step, path).next().value, 48000));
  expect(read({ rate: 48000 })[480]).toBeCloseTo(0.5, 5);
  expect(read({ rate: 48000, highpassHz: 20 })[960]).toBeCloseTo(Math.exp(-2 * Math.PI * 20 * 0.01), 5);
});

test('a recording keeps the song’s length', () => {
  expect(soundOf({ play: 'cardinal' }, { rate: 48000 }).length).toBe(Math.ceil((102960 / TICK_RATE) * 48000));
});
