import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { densityFrames, frameSeconds, planSpectrogram, poolColumns } from '../../src/analysis/spectrogram.js';
import { WINDOW_NAMES } from '../../src/analysis/windows.js';
import { signalOf } from '../../src/signal.js';
import { fixture, load } from '../support/files.js';
import { sine, synthesise } from '../support/signals.js';

test('the scipy preset equals scipy.signal.spectrogram within 1e-5 of the peak, frame times included', async () => {
  const { hz, seconds, power } = JSON.parse(readFileSync(fixture('scipy-spectrogram.json'), 'utf8'));
  const signal = await load(fixture('scipy-input.wav'));
  const plan = planSpectrogram(signal, { preset: 'scipy' });
  const frames = [...densityFrames(signal, plan)];
  const peak = Math.max(...power.flat());
  expect([frames.length, plan.bins]).toEqual([seconds.length, hz.length]);
  frames.forEach((frame, i) => {
    expect(frameSeconds(plan, i)).toBeCloseTo(seconds[i], 12);
    expect(Math.max(...frame.map((value, bin) => Math.abs(value - power[i][bin])))).toBeLessThan(1e-5 * peak);
  });
});

test.each(WINDOW_NAMES)('under a %s window the density of a sine sums to its power', (window) => {
  const signal = synthesise(48000, 0.1, (t) => 0.5 * sine(3000, t));
  const plan = planSpectrogram(signal, { window });
  const [frame] = densityFrames(signal, plan);
  expect((frame.reduce((sum, value) => sum + value) * 48000) / plan.fftSize).toBeCloseTo(0.125, 3);
});

test('a one-sample click loses at most 6 dB to its place among the frames, and lands in its own column', () => {
  fc.assert(
    fc.property(fc.nat(199_999), (at) => {
      const samples = new Float32Array(200_000);
      // Past either end the last sample is held, which makes a click there a step.
      const place = Math.max(1, Math.min(199_998, at));
      samples[place] = 1;
      const signal = signalOf(samples, 44100);
      const plan = planSpectrogram(signal, {}, { columns: 50, maxHz: 10000 });
      const column = Array.from({ length: 50 }, (_, i) => i * plan.bins + 60);
      const pooled = poolColumns(signal, plan, { columns: 50, from: 0, to: 50 });
      const heights = column.map((index) => pooled[index]);
      expect(Math.max(...heights)).toBeGreaterThan(0.24);
      expect(Math.abs(heights.indexOf(Math.max(...heights)) + 0.5 - place / 4000)).toBeLessThan(0.7);
    }),
    { numRuns: 40 },
  );
});
