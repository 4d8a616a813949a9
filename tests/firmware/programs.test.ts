import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { songNamed } from '../../src/cli/files/sources.js';
import { dice } from '../support/bench.js';
import { fixture, scratchFolder } from '../support/files.js';
import { runFiles, wordsOf } from '../support/programs.js';
import { firstDifference } from '../support/signals.js';
import { runC, TOOLCHAINS } from './toolchain.js';

/** GCC's words for a program, whose SDK headers are empty here: the harness has what it calls. */
function wordsByGcc(input, toolchain) {
  const headers = scratchFolder();
  for (const folder of ['pico', 'hardware']) mkdirSync(join(headers, folder));
  for (const name of ['plib.h', 'pico/stdlib.h', 'hardware/spi.h', 'hardware/timer.h'])
    writeFileSync(join(headers, name), '');
  return runC('program-harness.c', input, {
    ...toolchain,
    flags: [...toolchain.flags, '-I', headers, '-I', resolve('runtime')],
  });
}

test.each([
  ['float-envelope', ['float-envelope.c'], 'native'],
  ['steps', ['steps/main.c', 'steps/dac.c'], 'native'],
  ['accum', ['accum.c'], 'pic32'],
])('%s gives every word that GCC’s build gives', async (name, files, toolchain) => {
  const expected = wordsByGcc(
    files.map((file) => `#include "${fixture(`programs/${file}`)}"\n`).join(''),
    TOOLCHAINS[toolchain],
  );
  const words = wordsOf(await songNamed(fixture(`programs/${name}.yaml`), {}, () => {}));
  expect([expected.length > 10_000, words.length]).toEqual([true, expected.length]);
  expect(firstDifference(words.map(Number), expected.map(Number))).toEqual(firstDifference([], []));
});

test('seeded _Accum expressions round as MIPS GCC’s do', async () => {
  const { between, one, whole } = dice(1);
  const operand = () => `v[${whole(0, 63)}]`;
  const expression = (depth) =>
    depth === 0
      ? operand()
      : one(
          `(${expression(depth - 1)} ${one('+', '-', '*', '*')} ${operand()})`,
          `(${expression(depth - 1)} / ${operand()})`,
        );
  const values = Array.from({ length: 64 }, () => `${(one(-1, 1) * between(0.2, 9)).toFixed(5)}f`);
  const cases = Array.from(
    { length: 500 },
    (_, i) => `case ${i}: r = ${one(expression(3), expression(1), `(int)${expression(2)}`)}; break;`,
  );
  // Each tick sends the result's 24 low bits, as two DAC words.
  const program = `#include <plib.h>
volatile int note, x; volatile _Accum v[64]; volatile float f[64] = {${values}};
void __ISR(_TIMER_2_VECTOR, ipl2) tick(void) {
  union { _Accum value; int raw; } u; _Accum r;
  if (!note) return;
  switch (x) { ${cases.join('\n')} }
  u.value = r; WriteSPI2(0x3000 | u.raw & 0xFFF); WriteSPI2(0xB000 | u.raw >> 12 & 0xFFF);
  if (++x == 500) note = 0;
}
void main(void) { int i; for (i = 0; i < 64; i++) v[i] = f[i];
  SpiChnOpen(2, SPI_OPEN_MODE16, 2); OpenTimer2(T2_ON, 908); ConfigIntTimer2(T2_INT_ON); INTEnableSystemMultiVectoredInt(); while (1) Nop(); }`;
  const song = 'program: main.c\nevents: [{at_ms: 5, set: {note: 1}}]';
  expect(wordsOf(await runFiles({ 'song.yaml': song, 'main.c': program }))).toEqual(
    wordsByGcc(program, TOOLCHAINS.pic32).slice(0, 1000),
  );
});
