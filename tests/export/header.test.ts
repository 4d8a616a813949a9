import { expect, test } from 'vitest';
import { writeHeader } from '../../src/export/header.js';
import { programOf } from '../../src/synth/dds/board.js';
import { play } from '../support/songs.js';

// tests/firmware compiles these headers and runs them.

function exported(song, { title = 'song', tables = false } = {}) {
  const warnings = [];
  return { ...writeHeader(programOf(play(song)), title, { tables }, (message) => warnings.push(message)), warnings };
}

test('single precision is spelled out on pic32', () => {
  const { text } = exported({ play: 'cardinal' });
  expect(text).toContain('#define BIRDSONG_TICKS 102960');
  expect(text).toContain('1.53e-4f * (float)x * (float)x + 2000.0f');
});

test('tables cost four bytes for each tick of each distinct note, with a warning past the flash', () => {
  const [formulas, tables] = [false, true].map((each) => exported({ play: 'cardinal' }, { tables: each }));
  expect([tables.flashBytes - formulas.flashBytes, tables.warnings]).toEqual([2 * 5720 * 4, []]);
  expect(exported({ notes: { a: { hz: '900 + x/50', ms: 800 } }, play: 'a' }, { tables: true }).warnings).toEqual([
    expect.stringContaining('has 128 KB'),
  ]);
});

test('a name or a formula’s comment cannot leave its C comment', () => {
  const { text } = exported(
    { notes: { a: { hz: '2000 + x /* boom */' } }, play: 'a' },
    { title: '*/ boom(); /* ??/\n#boom' },
  );
  expect(text.replace(/\/\*.*?\*\//gs, '')).not.toContain('boom');
  expect(text).not.toContain('??');
});
