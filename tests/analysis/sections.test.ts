import { expect, test } from 'vitest';
import { candidatesIn } from '../../src/analysis/notes/find-notes.js';
import { sectionsIn } from '../../src/analysis/notes/passages.js';
import { surveyBands } from '../../src/analysis/notes/ridge.js';
import { sine, synthesise } from '../support/signals.js';

test.each([
  [
    'a note across the minute',
    [
      [58, 58.2],
      [59.9, 60.1],
      [60.3, 60.5],
      [61, 61.2],
    ],
  ],
  [
    'silence across the minute',
    [
      [1, 1.2],
      [61, 61.2],
      [61.5, 61.7],
    ],
  ],
  [
    'no note after the minute',
    [
      [1, 1.2],
      [59.7, 59.9],
    ],
  ],
  [
    'notes too close for a section to end',
    [
      [59.9, 60.1],
      [60.15, 60.35],
      [60.4, 60.6],
    ],
  ],
])('with %s, sections that are searched apart give each note once, as a single search does', (_, spans) => {
  const isOn = (seconds) => spans.some(([from, to]) => seconds >= from && seconds < to);
  const signal = synthesise(4000, 62, (seconds) => (isOn(seconds) ? 0.5 * sine(900, seconds) : 0));
  const surveys = surveyBands(signal, { fmin: 500 });
  const whole = candidatesIn(signal, surveys, 0, sectionsIn(signal));
  expect(whole.map(({ note }) => [note.startSeconds, note.endSeconds])).toEqual(
    spans.map((span) => span.map((seconds) => expect.closeTo(seconds, 2))),
  );
  expect([0, 1].flatMap((section) => candidatesIn(signal, surveys, section, section + 1))).toEqual(whole);
});
