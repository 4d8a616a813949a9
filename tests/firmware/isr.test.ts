import { expect, test } from 'vitest';
import { dice } from '../support/bench.js';
import { firstDifference } from '../support/signals.js';
import { play, rowsOf } from '../support/songs.js';
import { runC, TOOLCHAINS, toolchainFor } from './toolchain.js';

const SEEDS = [1, 2, 3, 4, 5, 6];
const songOf = (fields, notes) => ({
  ...fields,
  notes: Object.fromEntries(notes.map((note, i) => [`n${i}`, note])),
  play: notes.map((_, i) => `n${i}`).join(' '),
});

test.each(['pic32', 'rp2040'].flatMap((board) => SEEDS.map((seed) => [board, seed])))(
  'the %s ISR sends the words that C does (seed %i)',
  (board, seed) => {
    const { one, whole, between } = dice(seed);
    const increment = one(
      'hz * (4294967296.0/44000.0)',
      'hz * 4294967296.0 / 40000',
      '(unsigned)hz * 97612',
      'hz * 4294967296 / 50000',
    );
    const [amplitude, tableBits] = [one(2000, 2047, whole(100, 2047), whole(2048, 2600)), whole(4, 11)];
    const notes = Array.from({ length: 12 }, () => ({
      samples: whole(200, 3000),
      attack: one(0, whole(1, 1500)),
      decay: one(0, whole(1, 1500)),
      silent: one(false, false, false, true),
      hz: one(
        `${whole(900, 5000)} + ${whole(10, 800)}*sin(x*${between(0.001, 0.01).toFixed(4)})`,
        `${between(1, 9).toFixed(2)}e-4*x*x + ${whole(100, 3000)}`,
      ),
    }));
    const input = `#define AMPLITUDE ${amplitude}
#define TABLE_BITS ${tableBits}
#define INCREMENT(hz) ${increment}
#define NOTES(each) ${notes.map(({ samples, attack, decay, silent, hz }) => `each(${samples}, ${attack}, ${decay}, ${Number(silent)}, ${hz})`).join(' ')}\n`;
    const model = rowsOf(
      play(songOf({ board, firmware: { increment, amplitude, table_size: 2 ** tableBits } }, notes)),
    );
    expect(
      firstDifference(
        model.map((row) => row.slice(4).join()),
        runC(`${board}.c`, input, toolchainFor(board)),
      ),
    ).toBeUndefined();
  },
);

test.each(SEEDS)('the Auduino ISR gives the PWM values that C does (seed %i)', (seed) => {
  const { one, whole } = dice(seed);
  const pot = () => one(whole(0, 1023), [whole(0, 1023), whole(0, 1023)], [0, 1023]);
  const notes = Array.from({ length: 20 }, () => ({
    samples: whole(2, 4000),
    mapping: one('pentatonic', 'midi', 'smooth'),
    sync: pot(),
    grain1: pot(),
    grain2: pot(),
    decay1: pot(),
    decay2: pot(),
  }));
  const braces = (value) => `{${Array.isArray(value) ? value : [value, value]}}`;
  const rows = notes.map(
    (note) =>
      `{${note.samples}, ${note.mapping}, ${braces(note.sync)}, {${[note.grain1, note.grain2].map(braces)}}, {${[note.decay1, note.decay2].map(braces)}}}`,
  );
  const model = rowsOf(play(songOf({ board: 'auduino' }, notes))).map((row) => row[2]);
  expect(
    firstDifference(model, runC('auduino.c', `static const struct note notes[] = {${rows}};\n`, TOOLCHAINS.native)),
  ).toBeUndefined();
});
