import { expect, test } from 'vitest';
import { analyze, compare, render } from '../../src/index.js';
import { lengthOf } from '../../src/pitch-track.js';

test('a song’s notes are its own, even two alike with no ramp between them', () => {
  const notes = analyze('notes: {a: {hz: 2000, samples: 4000, attack: 0, decay: 0}}\nboard: rp2040\nplay: a a');
  expect(
    notes.map((note) => [note.startSeconds, lengthOf(note), note.attackSeconds, Math.round(note.pitchHz[50])]),
  ).toEqual([
    [0, 0.1, 0, 2000],
    [0.1, 0.1, 0, 2000],
  ]);
  expect(
    compare('cardinal', 'notes: {swoop: {attack: 0, decay: 0}, chirp: {attack: 0, decay: 0}}\nplay: cardinal')
      .similarity,
  ).toBeGreaterThan(0.99);
});

test.each([
  ['swoop chirp', 'pic32'],
  ['swoop chirp', 'rp2040'],
  ['swoop chirp', 'notebook'],
  ['cuckoo', 'buzzer'],
])('%s on %s has the times and the levels that are measured on its sound', (song, board) => {
  const [known, heard] = [analyze(song, { board }), analyze(render(song, { board }))];
  expect(known).toMatchObject(
    heard.map(({ endSeconds, decaySeconds, peak }) => ({
      endSeconds: expect.closeTo(endSeconds, 2),
      decaySeconds: expect.closeTo(decaySeconds, 2),
      peak: expect.closeTo(peak, 1.5),
    })),
  );
});

test('a range and a band crop a song’s notes as they would a recording’s', () => {
  const [swoop, chirp] = analyze('swoop chirp', { from: 0.05, fmax: 4000 });
  expect([swoop.startSeconds, swoop.attackSeconds]).toEqual([expect.closeTo(0.05, 2), 0]);
  expect(chirp.endSeconds).toBeCloseTo(0.13 + Math.sqrt(2000 / 1.53e-4) / 44004, 2);
});
