import { expect, test } from 'vitest';
import { definedFormulas } from '../support/formulas.js';
import { runC, toolchainFor } from './toolchain.js';

const [TICKS, STRIDE] = [60, 97];
const ticks = Array.from({ length: TICKS }, (_, i) => i * STRIDE);
const bitsOf = (value) => (value === 0 ? 0 : new Uint32Array(Float32Array.of(value).buffer)[0]);

test.each(['pic32', 'rp2040'])('500 random formulas have the same bits as compiled C gives on %s', (board) => {
  const formulas = definedFormulas(board, 500, ticks, 1);
  const input = `#define TICKS ${TICKS}\n#define STRIDE ${STRIDE}\n#define FORMULAS(each) ${formulas.map(({ text }) => `each((${text}))`).join(' ')}\n`;
  const lines = runC('formulas.c', input, toolchainFor(board));
  expect(
    formulas.filter(({ values }, i) => values.map(bitsOf).join(' ') !== lines[i].trim()).map(({ text }) => text),
  ).toEqual([]);
});
