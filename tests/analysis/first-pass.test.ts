import { expect, test } from 'vitest';
import { findNotes } from '../../src/analysis/notes/find-notes.js';
import { surveyBands } from '../../src/analysis/notes/ridge.js';
import { dice } from '../support/bench.js';
import { decibels, sine, synthesise } from '../support/signals.js';

/** A level of 1 from one time to another, with ramps of 3 ms. */
const gate = (t, from, to) => Math.max(0, Math.min(1, (t - from) / 0.003, (to - t) / 0.003));
const startsMs = (signal) => findNotes(signal).map((note) => Math.round(1000 * note.startSeconds));

test('what is 60 dB under the loudest lasting tone is not followed', () => {
  const signal = synthesise(44100, 2, (t) => 0.5 * gate(t, 0.7, 1.2) * sine(3000, t));
  expect(decibels(surveyBands(signal, {}).faintest / 0.5)).toBeGreaterThan(-61.5);
  expect(decibels(surveyBands(signal, {}).faintest / 0.5)).toBeLessThan(-59.9);
});

test('an opening note that is 44 dB under the rest keeps its true start', () => {
  const level = (t) => 0.005 * gate(t, 0.2, 0.4) + 0.8 * gate(t, 0.7, 1.2);
  expect(startsMs(synthesise(44100, 2, (t) => level(t) * sine(3000, t)))).toEqual([200, 700]);
});

test.each([
  ['a burst of noise', (gaussian) => 0.3 * gaussian()],
  ['a low hum', (_, t) => 0.9 * sine(100, t)],
])('%s is no measure of how loud the song is', (_, loud) => {
  const { gaussian } = dice(1);
  const signal = synthesise(
    44100,
    3,
    (t) => gate(t, 0.1, 1.4) * loud(gaussian, t) + 2e-4 * gate(t, 2, 2.3) * sine(3000, t),
  );
  expect(surveyBands(signal, {}).faintest).toBeLessThan(2e-5);
});

test.each([508, 509, 510, 511, 512])('a note of 14 ms is found wherever it falls between the probes (%i ms)', (ms) => {
  const signal = synthesise(44100, 1, (t) => gate(t, ms / 1000, ms / 1000 + 0.014) * sine(3000, t));
  expect(startsMs(signal)).toEqual([ms]);
});
