import { expect, test } from 'vitest';
import { play } from '../support/songs.js';

const press = (at_ms, key, hold_ms = 70) => ({ at_ms, key, hold_ms });
const [RECORD, PLAY] = ['record', 'play'].map((position) => (at_ms) => ({ at_ms, switch: position }));
const heard = (...keypad) =>
  [...play({ keypad }).cues()].map(
    (cue) => `${cue.name} ${Math.round(1000 * cue.startSeconds)}+${Math.round(1000 * cue.seconds)}`,
  );

test('a press registers at the second scan that sees it', () => {
  expect(heard(press(100, 1))).toEqual(['swoop 150+130']);
});

test('a bouncing contact plays once, and a glitch that one scan sees plays nothing', () => {
  expect(heard(press(88, 2, 4), press(112, 2, 3), press(125, 2, 100))).toEqual(['chirp 180+130']);
  expect(heard(press(110, 2, 20))).toEqual([]);
});

test('a held key does not repeat', () => {
  expect(heard(press(0, 1, 2000))).toEqual(['swoop 30+130']);
});

test('a press cuts the note that is playing', () => {
  expect(heard(press(0, 1, 40), press(60, 2))).toEqual(['swoop 30+60', 'chirp 90+130']);
});

test('other keys, and two keys at once, count as no key', () => {
  expect(heard(press(0, 7), press(200, '#'), press(400, 1), press(400, 2))).toEqual([]);
});

test('record mode is silent, plays back to back, ignores presses meanwhile and then starts afresh', () => {
  const first = [RECORD(0), press(60, 2), press(210, 3), press(360, 1), PLAY(600), press(700, 2)];
  expect(heard(...first, RECORD(1200), press(1290, 1), PLAY(1500))).toEqual([
    'chirp 600+130',
    'silence 730+130',
    'swoop 860+130',
    'swoop 1500+130',
  ]);
});

test.each([
  [29, 29],
  [30, 0],
  [31, 1],
])('%i presses play %i notes, because the index wraps', (presses, notes) => {
  const keys = Array.from({ length: presses }, (_, i) => press(60 + 150 * i, i === 30 ? 2 : 1));
  const played = heard(RECORD(0), ...keys, PLAY(6000));
  expect(played).toHaveLength(notes);
  if (presses === 31) expect(played).toEqual(['chirp 6000+130']);
});
