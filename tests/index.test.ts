import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import * as birdsong from '../src/index.js';

test('the library exports these names and no others', () => {
  expect(Object.keys(birdsong).sort()).toEqual([
    'InputError',
    'analyze',
    'check',
    'compare',
    'decode',
    'encodeWav',
    'render',
    'signalOf',
  ]);
});

test('the documented example runs against the built package', () => {
  expect(execFileSync(process.execPath, ['examples/library.js'], { encoding: 'utf8' })).toMatch(
    /^4 notes, the first 130 ms long\nsimilarity 0\.\d\d\nfail: isr-overrun\n$/,
  );
});

test('a bad song or option throws an InputError', () => {
  expect(() => birdsong.render('swop')).toThrow(birdsong.InputError);
  expect(() => birdsong.render('swoop', { rate: -1 })).toThrow(birdsong.InputError);
  expect(() => birdsong.check(birdsong.render('swoop'), 'cuckoo')).toThrow(/does not apply to buzzer/);
});
