import { expect, test } from 'vitest';
import { SWEEPS } from '../../src/synth/boards/buzzer-sweeps.js';
import { amplitudeAt, decibels } from '../support/signals.js';
import { play, rowsOf, samplesOf, soundOf } from '../support/songs.js';

const single = (note) => ({ board: 'buzzer', notes: { a: note }, play: 'a' });
const pulses = (song) => rowsOf(play(song)).map((row) => row.map(Number));

// The first two rows are the published lists. The others were worked from each sweep's formula, apart from this code.
test.each([
  ['sine-2pi', [880, 1261, 1261, 880, 499, 499, 880]],
  ['cosine-2pi', [1320, 1100, 660, 440, 660, 1100, 1320]],
  ['linear', [440, 587, 733, 880, 1027, 1173, 1320]],
  ['chromatic', [440, 528, 635, 762, 915, 1099, 1320]],
  ['sine-pi', [440, 880, 1202, 1320, 1202, 880, 440]],
  ['cosine-pi', [440, 499, 660, 880, 1100, 1261, 1320]],
  ['atan-pi', [440, 776, 1003, 1140, 1224, 1280, 1320]],
  ['atan-2pi', [440, 944, 1141, 1226, 1272, 1301, 1320]],
  ['sinc-both', [440, 440, 440, 1320, 440, 440, 440]],
  ['sinc-rise', [440, 552, 440, 253, 440, 1000, 1320]],
  ['sinc-fall', [440, 760, 1320, 1507, 1320, 1208, 1320]],
])('%s from 440 to 1320 Hz in 6 steps', (sweep, pitches) => {
  expect(pitches.map((_, step) => Math.round(SWEEPS[sweep](440, 1320, step / 6, 3)))).toEqual(pitches);
  const periods = pulses(single({ sweep, from: 440, to: 1320, steps: 6 })).map(([, on, off]) => on + off);
  for (const [step, hz] of pitches.entries()) expect(1e6 / periods[step] / hz).toBeCloseTo(1, 2);
});

test('the cuckoo sings for 138 and 190 ms, to the microsecond', () => {
  expect([...play({ play: 'cuckoo' }).cues()].map((cue) => Math.floor(1000 * cue.seconds + 0.3))).toEqual([138, 190]);
  const rows = pulses({ play: 'cuckoo' });
  expect([rows.length, rows[0], rows[92]]).toEqual([196, [0, 749, 750], [92 * 1499 + 200_000, 916, 916]]);
});

test('a phaser keeps its period and steps its duty, either way', () => {
  expect(pulses(single({ phaser: 700, duty_from: 12, duty_to: 10 }))).toEqual([
    [0, 171, 1257],
    [1428, 157, 1271],
    [2856, 142, 1286],
  ]);
});

test('a 20% pulse has the harmonics of theory, and no alias above −60 dB', () => {
  const samples = samplesOf(soundOf(single({ from: 1e6 / 430.5, duty: 20, periods: 400 })));
  const hz = 1e6 / 430;
  for (let n = 1; n <= 8; n++)
    expect(amplitudeAt(samples, 48000, n * hz)).toBeCloseTo(
      (0.75 * 2 * Math.abs(Math.sin(0.2 * Math.PI * n))) / (Math.PI * n),
      3,
    );
  for (let n = 11; n <= 60; n++) {
    const alias = Math.abs(n * hz - 48000 * Math.round((n * hz) / 48000));
    expect(decibels(amplitudeAt(samples, 48000, alias) / amplitudeAt(samples, 48000, hz))).toBeLessThan(-60);
  }
});

test('the raven calls two to five times, and a concert has every bird in an order set by the seed', () => {
  const names = (song, seed) => [...play({ play: song }, { seed }).cues()].map((cue) => cue.name);
  expect(new Set(Array.from({ length: 40 }, (_, seed) => names('raven', seed).length))).toEqual(new Set([2, 3, 4, 5]));
  expect(names('concert', 1)).not.toEqual(names('concert', 2));
  expect(new Set(names('concert', 1))).toEqual(new Set(names('concert', 2)));
});

test.each([
  [{ from: 500, duty: 0 }, 'from 1 to 99'],
  [{ from: 500, duty: 100 }, 'from 1 to 99'],
  [{ from: 500, steps: 0 }, '"steps" must be a whole number of 1 or more'],
  [{ sweep: 'sinc-both', from: 100, to: 3000, steps: 50 }, 'stay above 0 Hz'],
  [{ sweep: 'sinc-bth', from: 100 }, 'Did you mean "sinc-both"'],
  [{ phaser: 500, from: 300 }, 'does not go with a phaser'],
])('%j is refused', (note, message) => {
  expect(() => play(single(note))).toThrow(message);
});
