import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { accumToInt, divideAccum, multiplyAccum } from '../../src/synth/c/accum.js';
import { compile } from '../support/formulas.js';

test.each([
  ['7/2 + -7/2*10 + -7%3*100', -127],
  ['3 ^ 2', 1],
  ['1 + 2 << 3 & 0xff | 1', 25],
  ['-1 < 1u', 0],
  ['-1 < 1LL', 1],
  ['0xffffffff + 1', 0],
  ['4294967295 + 1', 2 ** 32],
  ['010 + 0b11', 11],
  ['(unsigned)-1000.0', 0xfffffc18],
  ['(unsigned)5e9', 2 ** 32 - 1],
  ['(uint8_t)300 + (short)70000', 44 + 4464],
  ['0 ? 1 : 0 ? 2 : 3', 3],
  ['(1 ? 1 : 2.0) / 2', 0.5],
  ['0 && 1/0', 0],
  ['float Fout = 2*note_time + count; // pasted', 15],
  ['1.0f/3', Math.fround(1 / 3)],
])('%s is %d', (text, value) => {
  expect(compile(text, 'rp2040').at(5)).toBe(value);
});

test('double has 32 bits on pic32 and 64 on rp2040', () => {
  expect(compile('sin(M_PI/7)', 'rp2040').at(0)).toBe(Math.sin(Math.PI / 7));
  expect(compile('sin(M_PI/7)', 'pic32').at(0)).toBe(Math.fround(Math.sin(Math.fround(Math.fround(Math.PI) / 7))));
});

test('an _Accum beside an integer keeps 31 fraction bits until it is cast, as in GCC', () => {
  expect(compile('(_Accum)-34/95*95', 'pic32').at(0) * 32768).toBeCloseTo(-1114112, 2);
  expect(compile('(_Accum)((_Accum)-34/95)', 'pic32').at(0) * 32768).toBe(-11728);
});

test('an _Accum product rounds ties upward', () => {
  expect([-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5].map((raw) => multiplyAccum(raw, 16384))).toEqual([
    -2, -2, -1, -1, 0, 0, 1, 1, 2, 2, 3,
  ]);
});

test('_Accum arithmetic equals the same rules in unbounded integers', () => {
  const low = (value) => Number(BigInt.asIntN(32, value));
  fc.assert(
    fc.property(fc.integer(), fc.integer(), (a, b) => {
      expect(multiplyAccum(a, b)).toBe(low((BigInt(a) * BigInt(b) + 16384n) >> 15n));
      expect(accumToInt(a)).toBe(low(BigInt(a) / 32768n));
      if (b !== 0) expect(divideAccum(a, b)).toBe(low((BigInt(a) * 32768n) / BigInt(b)));
    }),
    { numRuns: 3000 },
  );
});

test('an unsigned product wraps exactly', () => {
  fc.assert(
    fc.property(
      fc.nat(2 ** 32 - 1),
      fc.nat(2 ** 32 - 1),
      (a, b) => compile(`${a}u*${b}u`, 'pic32').at(0) === Number((BigInt(a) * BigInt(b)) % 2n ** 32n),
    ),
  );
});

test.each([
  ['1.5^2', /exclusive or, not a power/],
  ['x**2', /C has no "\*\*"/],
  ['2f', /as in 2.0f/],
  ['2k', /2 kHz as 2000/],
  ['260sin(x)', /"\*" missing/],
  ['(fix15)2000', /cannot cast to "fix15"/],
  ['(_Accum)x', /pic32 only/],
  ['1 << 32', /shifting a 32-bit value by 32/],
  ['process.exit(1)', /unknown name "process"/],
  [`${'('.repeat(65)}x${')'.repeat(65)}`, /more than 64 deep/],
])('%s is refused', (text, message) => {
  expect(() => compile(text, 'rp2040').at(1)).toThrow(message);
});

test('the longest formula allowed does not overflow the stack', () => {
  expect(compile(`${'x+'.repeat(4999)}1`, 'pic32').at(1)).toBe(5000);
  expect(compile(`${'0?1:'.repeat(2499)}7`, 'pic32').at(1)).toBe(7);
});

test('any run of tokens gives a number or a clear error', () => {
  const token = fc.constantFrom(
    ...'x 0 3 2.5 9e99 1u 7LL 1.5k ( ) (int) (_Accum) (unsigned) - ~ ! * / % << > && ? : , sin( pow( ;'.split(' '),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
      try {
        return !Number.isNaN(compile(tokens.join(' '), 'pic32').at(2));
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 20_000 },
  );
});
