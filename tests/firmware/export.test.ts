import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findNotes } from '../../src/analysis/notes.js';
import { writeHeader } from '../../src/export/header.js';
import { fitSong } from '../../src/fit/fit.js';
import { programOf } from '../../src/synth/dds/board.js';
import { fixture, load, shared, sharedTest } from '../support/files.js';
import { definedFormulas } from '../support/formulas.js';
import { firstDifference } from '../support/signals.js';
import { play, rowsOf } from '../support/songs.js';
import { runC, TOOLCHAINS } from './toolchain.js';

const STRICT = ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Werror'];
const BUILDS = [
  { ...TOOLCHAINS.native, flags: [...STRICT, '-O0'] },
  {
    ...TOOLCHAINS.native,
    flags: [...STRICT, '-O2', '-march=native', '-ffp-contract=fast', '-fsingle-precision-constant'],
  },
  { ...TOOLCHAINS.pic32, flags: [...STRICT, '-O2', '-static'] },
];

function expectSameCodes(song, builds = BUILDS) {
  const performance = play(song);
  const program = programOf(performance);
  const expected = rowsOf(performance).map((row) => Number(row[2 + program.audioChannel]));
  for (const useTables of [false, true]) {
    const { text } = writeHeader(program, 'song', useTables, () => {});
    if (useTables) expect(text.replace(/\/\*.*?\*\//gs, '')).not.toMatch(/float|double|math\.h/);
    for (const build of builds) {
      const words = runC('play-export.c', text, build).map(Number);
      expect(
        firstDifference(
          words.map((word) => word & 0xfff),
          expected,
        ),
      ).toBeUndefined();
      expect(new Set(words.map((word) => word & 0xf000))).toEqual(new Set([program.setup.audioControl]));
    }
  }
}

const FILES = [
  ...readdirSync(fixture('vectors'))
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => `fixtures/vectors/${name}`),
  ...['keypad', 'melody', 'my-isr', 'steady-tone', 'wild-cardinal'].map((name) => `examples/${name}.yaml`),
];

test.each(FILES)('%s exports C that gives the rendered codes under any flags', (path) => {
  expectSameCodes(readFileSync(path, 'utf8'));
});

test('a song on channel B, with a pitch below zero and an overflow, exports exactly', () => {
  expectSameCodes({
    firmware: { channel: 'b' },
    notes: { back: { hz: '500 - x' }, cubed: { hz: 'x*x*x/1e6 + 3000' } },
    play: 'back cubed swoop',
  });
});

test.each(['pic32', 'rp2040'])('random formulas export exactly for %s', (board) => {
  const ticks = Array.from({ length: 200 }, (_, x) => x);
  const formulas = definedFormulas(board, 150, ticks, 2);
  const notes = Object.fromEntries(
    formulas.map(({ text }, i) => [`n${i}`, { hz: `fabs(${text})`, samples: 200, attack: 3, decay: 3 }]),
  );
  // Random formulas compare unsigned values with 0 and the like, which compilers rightly warn about.
  expectSameCodes(
    { board, notes, play: Object.keys(notes).join(' ') },
    BUILDS.map((build) => ({ ...build, flags: [...build.flags, '-w'] })),
  );
});

async function fitted(path, board) {
  const signal = await load(path);
  return fitSong(findNotes(signal), signal.length / signal.rate, { board, origin: 'a recording' }).text;
}

test.each(['pic32', 'rp2040'])('a song fitted for %s exports exactly', async (board) => {
  expectSameCodes(await fitted(fixture('simulated-capture.wav'), board));
});

sharedTest('songs fitted to real birds export exactly', async () => {
  expectSameCodes(await fitted(shared('birds/european-robin_InspectorJ.ogg'), 'pic32'));
  expectSameCodes(await fitted(shared('birds/cardinal_PsychoBird.ogg'), 'rp2040'));
});
