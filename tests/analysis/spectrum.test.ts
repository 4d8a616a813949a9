import { expect, test } from 'vitest';
import { measureSpectrum } from '../../src/analysis/spectrum.js';
import { sine, synthesise } from '../support/signals.js';
import { soundOf } from '../support/songs.js';

test('an ideal 12-bit sine has 74 dB SINAD, which is 12 bits', () => {
  const spectrum = measureSpectrum(synthesise(44100, 2, (t) => Math.round(2047.49 * sine(997.3, t)) / 2048));
  expect(spectrum.sinadDb).toBeCloseTo(74.0, 0);
  expect(spectrum.enobBits).toBeCloseTo(12, 1);
  expect(spectrum.fundamental.hz).toBeCloseTo(997.3, 2);
  expect(spectrum.fundamental.amplitude).toBeCloseTo(1, 3);
});

test.each([6, 7, 8, 9, 10])('a table of 2^%i entries has its worst spur 6.02 dB down for each bit', (bits) => {
  const song = {
    firmware: { table_size: 2 ** bits },
    notes: { a: { hz: 2017, ms: 1000, attack: 0, decay: 0 } },
    play: 'a',
  };
  expect(Math.abs(measureSpectrum(soundOf(song)).sfdrDb - 6.02 * bits)).toBeLessThan(0.5);
});

test('THD counts harmonics, also those that alias, and leaves other spurs out', () => {
  const spectrum = measureSpectrum(
    synthesise(
      20000,
      0.3,
      (t) => 1 + sine(3100, t) + 0.003 * sine(6200, t) + 0.004 * sine(15500, t) + 0.01 * sine(777, t),
    ),
  );
  expect(spectrum.thdDb).toBeCloseTo(20 * Math.log10(0.005), 1);
  expect([spectrum.worstSpur.hz, spectrum.sfdrDb].map(Math.round)).toEqual([777, 40]);
  expect(Math.round(spectrum.harmonics[3].hz)).toBe(4500);
});

test('silence and a handful of samples are refused', () => {
  expect(() => measureSpectrum(synthesise(8000, 1, () => 0.5))).toThrow('silent');
  expect(() => measureSpectrum(synthesise(8000, 0.001, Math.sin))).toThrow('too short');
});
