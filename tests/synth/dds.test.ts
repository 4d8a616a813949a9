import { expect, test } from 'vitest';
import { programOf } from '../../src/synth/dds/board.js';
import { voltsOf } from '../../src/synth/mcp4822.js';
import { amplitudeAt, firstDifference } from '../support/signals.js';
import { codesOf, play, rowsOf, samplesOf, soundOf } from '../support/songs.js';

const single = (note, fields = {}) => ({ ...fields, notes: { a: note }, play: 'a' });

test('the pic32 table is built with 6.283, so it does not quite close', () => {
  const { table } = programOf(play({ play: 'swoop' })).setup;
  expect([1, 64, 128, 255].map((i) => table[i])).toEqual([804, 32768, 3, -810]);
});

test('the envelope overshoots to 2002 because the attack runs one tick long, and ends at 4', () => {
  const envelope = codesOf({ play: 'swoop' }, 3);
  expect([Math.max(...envelope), envelope.at(-1)]).toEqual([2002, 4]);
});

test('the WAV holds the codes, as (code − 2048)·16', () => {
  const fromWav = Array.from(samplesOf(soundOf({ play: 'swoop chirp' })), (value) => (value * 32768) / 16 + 2048);
  expect(firstDifference(fromWav, codesOf({ play: 'swoop chirp' }))).toBeUndefined();
});

test('the MCP4822 obeys its gain and shutdown bits, and ignores bit 14', () => {
  expect([0x3800, 0x7800, 0x1800, 0x2800, 0xbfff].map(voltsOf)).toEqual([
    1.024,
    1.024,
    2.048,
    0,
    (2.048 * 4095) / 4096,
  ]);
});

test('channel b swaps the audio and the envelope', () => {
  const swapped = rowsOf(play({ firmware: { channel: 'b' }, play: 'chirp' })).map((row) => `${row[3]} ${row[2]}`);
  expect(
    firstDifference(
      swapped,
      rowsOf(play({ play: 'chirp' })).map((row) => `${row[2]} ${row[3]}`),
    ),
  ).toBeUndefined();
});

test('an rp2040 rest sends nothing and holds the last code', () => {
  const rows = rowsOf(play({ board: 'rp2040', notes: { a: { hz: 1003, decay: 0 } }, play: 'a silence' }));
  expect(rows[5199][2]).not.toBe('2048');
  expect(rows.at(-1).slice(2)).toEqual([rows[5199][2], '0', '', '']);
});

test('a list of pitches is held in equal steps', () => {
  const samples = samplesOf(soundOf(single({ hz: [1000, 3000], samples: 8000, attack: 0, decay: 0 })));
  expect(amplitudeAt(samples.subarray(0, 4000), 44000, 1000)).toBeCloseTo(2000 / 2048, 2);
  expect(amplitudeAt(samples.subarray(4000), 44000, 3000)).toBeCloseTo(2000 / 2048, 2);
});

test('swoop-parabola has the ends and the peak of the swoop', () => {
  for (const board of ['pic32', 'rp2040', 'rp2040-50k']) {
    const [sine, parabola] = [...play({ board, play: 'swoop swoop-parabola' }).cues()];
    for (const seconds of [0, 0.065, 0.13]) expect(parabola.pitchHz(seconds)).toBeCloseTo(sine.pitchHz(seconds), 0);
  }
});

test('an ISR past its budget stretches only its own note, and keeps its codes', () => {
  const song = { notes: { a: { hz: 2000, cycles: 1330 } }, play: 'a chirp' };
  const performance = play(song);
  expect(performance.seconds).toBeCloseTo((5720 * (1330 + 909)) / 40e6, 9);
  expect(performance.warnings.join()).toMatch(/needs 1330 cycles and has 909/);
  expect(firstDifference(codesOf(song), codesOf({ ...song, notes: { a: { hz: 2000 } } }))).toBeUndefined();
  expect(amplitudeAt(samplesOf(soundOf(song)).subarray(2000, 6000), 44000, (2000 * 909) / 1330)).toBeCloseTo(0.97, 1);
});

test('a note too long to keep in memory plays the same codes as one that is kept', () => {
  const opening = (samples) => soundOf(single({ hz: '2000 + x/8', samples })).read(0, 70_000);
  expect(firstDifference(opening(9_000_000), opening(80_000))).toBeUndefined();
});

test.each([
  [{ hz: '5000*(x/5720) + 2000' }, /integer division gives 0/],
  [{ hz: '9000/5720*x + 2000' }, /cuts 1.57 to 1/],
  [{ hz: '1.53e-4*(x^2) + 2000' }, /exclusive or/],
  [{ hz: '500 - x' }, /below zero/],
  [{ hz: '5*x' }, /above Nyquist/],
  [{ hz: 'x*x*x*1e-6 + 3000' }, /does not fit in int/],
  [{ hz: 2000, gain: 1.1 }, /wrap around/],
  [{ hz: '4.4k' }, /only 4.4 Hz/],
  [{ hz: 0 }, /0 Hz is not silence/],
  [{ hz: 2000, samples: 1200 }, /ends far from zero/],
  [{ hz: 2000, cycles: 870 }, /near the limit/],
])('%j plays faithfully, with a warning', (note, message) => {
  expect(play(single(note)).warnings).toEqual([expect.stringMatching(message)]);
});

test.each([
  { hz: '2000 + x/1000*200' },
  { hz: '2000 + x/2' },
  { hz: 'x > 0 ? 2000 + 90000/x/90 : 3000' },
  { hz: 2000, cycles: 730 },
])('%j may well be meant', (note) => {
  expect(play(single(note)).warnings).toEqual([]);
});

test.each([
  ['2000 + 100/(x - 70)', 'division by zero at tick 70 of note "a"'],
  ['2000 + 1.0/x', 'division by zero at tick 0'],
  ['sqrt(100 - x)', '(NaN) at tick 101'],
  ['exp(x)', 'infinite at tick 89'],
])('%s is an error that names the tick', (hz, message) => {
  expect(() => play(single({ hz }))).toThrow(message);
});
