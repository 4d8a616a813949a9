import { expect, test } from 'vitest';
import { codesOf, play, soundOf } from '../support/songs.js';

const single = (note) => ({
  board: 'auduino',
  notes: { a: { samples: 40_000, grain1: 400, grain2: 400, ...note } },
  play: 'a',
});
const pitchOf = (note, seconds = 0) => [...play(single(note)).cues()][0].pitchHz(seconds);
const RATE = 16e6 / 510;

test('A440 is an increment of 923, which restarts the grain about every 71 ticks', () => {
  // A grain this slow only climbs, so each fall of the output is a restart.
  const pwm = codesOf(single({ mapping: 'midi', sync: 1023 - 69 * 8, decay1: 0, decay2: 0 }));
  const restarts = pwm.flatMap((value, tick) => (value < pwm[tick - 1] ? [tick] : []));
  expect(new Set(restarts.slice(1).map((tick, i) => tick - restarts[i]))).toEqual(new Set([71, 72]));
  expect((restarts.at(-1) - restarts[0]) / (restarts.length - 1)).toBeCloseTo(65536 / 923, 1);
});

test('the three mappings follow their formulas', () => {
  expect(pitchOf({ mapping: 'smooth', sync: 0 })).toBeCloseTo(((64830 >> 2) * RATE) / 65536, 6);
  expect(pitchOf({ mapping: 'midi', sync: 1023 - 81 * 8 })).toBeCloseTo((1845 * RATE) / 65536, 6);
  expect(pitchOf({ sync: 1023 })).toBe(0);
  expect(pitchOf({ sync: 1023 - 29 * 19 })).toBeCloseTo((923 * RATE) / 65536, 6);
});

test('a turning pot goes from its first value to its second', () => {
  const turning = { mapping: 'midi', sync: [600, 300] };
  expect([pitchOf(turning, 0), pitchOf(turning, 2)]).toEqual(
    [600, 300].map((sync) => pitchOf({ mapping: 'midi', sync })),
  );
});

test('the WAV is at the true PWM rate, and the PWM value never passes 126', () => {
  const song = single({ sync: 300, grain1: 100, grain2: 100, decay1: 0, decay2: 0 });
  expect(soundOf(song).rate).toBe(RATE);
  expect(Math.max(...codesOf(song))).toBeLessThanOrEqual(126);
});
