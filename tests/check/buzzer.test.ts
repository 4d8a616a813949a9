import { expect, test } from 'vitest';
import { check, render, signalOf } from '../../src/index.js';
import { buzzerTake } from '../support/buzzers.js';

const BIRD = `board: buzzer
notes:
  fall: { sweep: linear, from: 4280, to: 2460, steps: 58, periods: 3, pause_ms: 30 }
  rise: { sweep: atan-2pi, from: 1620, to: 2090, steps: 23, periods: 7, pause_ms: 60 }
  held: { from: 3100, steps: 1, periods: 300, pause_ms: 80 }
play: fall rise fall rise held fall rise
`;
const causeOf = (...take) => check(buzzerTake(...take), BIRD).findings[0]?.code;

test.each(['cable', 'phone'])('a simulated buzzer by %s passes, though it plays its song twice', (path) => {
  expect([1, 2, 3, 4, 5].map((seed) => causeOf(BIRD, path, seed))).toEqual(Array(5).fill(undefined));
});

test.each(['cable', 'phone'])('a wrong pitch, clock, rest and order are each named by %s', (path) => {
  expect([
    causeOf(BIRD.replace('from: 1620, to: 2090', 'from: 1620, to: 2300'), path, 1),
    causeOf(BIRD, path, 2, { clockPpm: -60_000 }),
    causeOf(BIRD.replace('pause_ms: 60', 'pause_ms: 90'), path, 3),
    causeOf(BIRD.replace('held fall rise', 'held rise'), path, 4),
  ]).toEqual(['pitch', 'clock-rate', 'duration', 'sequence']);
});

test('a built-in song that is played too fast fails, and no DDS board is tried in its place', () => {
  expect(
    check(buzzerTake({ board: 'buzzer', play: 'cuckoo cuckoo' }, 'cable', 1, { clockPpm: 60_000 }), 'cuckoo').verdict,
  ).toBe('fail');
});

test.each('cuckoo raven phone-call signet tit wren warbler starling owl'.split(' '))(
  'the built-in %s passes by cable, on its pitch, timing and order alone',
  (name) => {
    const { findings, criteria } = check(buzzerTake({ board: 'buzzer', play: name }, 'cable', 1), name);
    expect([findings, criteria.map((each) => each.name)]).toEqual([
      [],
      ['notes', 'clock', 'order', 'pitch', 'length', 'rests'],
    ]);
  },
);

test.each([0.04, 0.06, 0.12])('late echoes of %f after a sweep are not taken for the sweep going on', (gain) => {
  const song = BIRD.replace(/play: .*/, 'play: rise fall rise fall');
  const sound = render(song, { highpassHz: 20 });
  const dry = new Float32Array(sound.length + sound.rate);
  dry.set(sound.read(0, sound.length), sound.rate / 2);
  const delays = [37, 41, 47, 53, 59, 67].map((ms) => (ms * sound.rate) / 1000);
  const wet = dry.map((value, i) => delays.reduce((total, delay) => total + gain * (dry[i - delay] ?? 0), value));
  expect(check(signalOf(wet, sound.rate), song).findings).toEqual([]);
});
