import { expect, test } from 'vitest';
import { checkCapture } from '../../src/check/capture.js';
import { plainNotes } from '../../src/check/measure/plain-notes.js';
import { modelReference } from '../../src/check/reference.js';
import { signalOf } from '../../src/signal.js';
import { dice, drawBench, record } from '../support/bench.js';
import { sine } from '../support/signals.js';
import { play, samplesOf } from '../support/songs.js';

const BENCH = { ...drawBench(1), clockPpm: 3000, snrDb: 45 };
const PHRASE = '(swoop chirp silence)';
const SONG = { play: `${PHRASE}*61` };
const REFERENCE = modelReference(play(SONG));
const kindsOf = (reference) => [...new Set(reference.notesUnder(18_000).map(({ shape }) => shape))];
const findingsOf = (signal) => checkCapture({ channels: [signal] }, REFERENCE, {}).findings;
/** Where the notes of a song start in its capture. */
const startsOf = (reference) =>
  reference.notesUnder(18_000).map(({ startSeconds }) => BENCH.leadSeconds + startSeconds / (1 + BENCH.clockPpm / 1e6));

test('a healthy capture needs no search, and each note is placed within half a millisecond', () => {
  const { fits, unsearched } = plainNotes(record(SONG, BENCH), kindsOf(REFERENCE));
  expect(unsearched).toEqual([]);
  expect(fits.map(({ shape }) => shape.name).join(' ')).toBe(Array(61).fill('swoop chirp').join(' '));
  for (const [i, start] of startsOf(REFERENCE).entries())
    expect(Math.abs(fits[i].startSeconds - start)).toBeLessThan(5e-4);
});

test('one wrong note among many is searched for with its neighbours alone, and is named', () => {
  const notes = { sharp: { hz: '1.84e-4*x*x + 2000' } };
  const capture = record({ notes, play: `${PHRASE}*30 swoop sharp silence ${PHRASE}*30` }, BENCH);
  const { unsearched } = plainNotes(capture, kindsOf(REFERENCE));
  const due = startsOf(REFERENCE)[61];
  expect(unsearched).toHaveLength(1);
  expect(unsearched[0].startSeconds - due).toBeCloseTo(-4.2, 0);
  expect(unsearched[0].endSeconds - due).toBeCloseTo(4.2, 0);
  const findings = findingsOf(capture);
  expect(findings.map(({ code, spans }) => [code, spans.length])).toEqual([['pitch', 1]]);
  expect(findings[0].spans[0].startSeconds).toBeCloseTo(due, 2);
});

test('a stranger’s whistle in one rest is not stepped over', () => {
  const capture = record(SONG, BENCH);
  const from = startsOf(REFERENCE)[61] + 0.15;
  const samples = samplesOf(capture);
  const peak = samples.reduce((most, value) => Math.max(most, value), 0);
  const whistle = (t) => Math.max(0, Math.min(1, (t - from) / 0.005, (from + 0.08 - t) / 0.005)) * sine(3500, t);
  const mixed = samples.map((value, i) => value + (peak / 2) * whistle(i / capture.rate));
  expect(findingsOf(signalOf(mixed, capture.rate))[0].message).toMatch(/not in the song.* 3(499|50[01]) Hz/);
});

test('a long tone does not pass for two short ones', () => {
  const beep = (samples) => ({
    notes: { beep: { hz: '3000', samples, attack: 100, decay: 100 } },
    play: 'beep silence',
  });
  const kinds = kindsOf(modelReference(play(beep(4000))));
  expect(plainNotes(record(beep(4000), BENCH), kinds).fits).toHaveLength(1);
  expect(plainNotes(record(beep(8000), BENCH), kinds).fits).toHaveLength(0);
});

test('a song that is far softer than some noise long before it is still found', () => {
  const song = { play: `${PHRASE}*3` };
  const capture = record(song, { ...BENCH, leadSeconds: 10 });
  const { gaussian } = dice(1);
  const samples = samplesOf(capture).map((value, i) => value / 100 + (i < 2 * capture.rate ? 0.2 * gaussian() : 0));
  const result = checkCapture({ channels: [signalOf(samples, capture.rate)] }, modelReference(play(song)), {});
  expect([result.verdict, result.offsetSeconds]).toEqual(['pass', expect.closeTo(10, 3)]);
});
