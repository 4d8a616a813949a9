import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { seededRandom } from '../../src/song/random.js';
import { leastTotal, parseSequence, playSequence } from '../../src/song/sequence.js';
import { BOARDS } from '../../src/synth/boards/index.js';

function names(text, seed = 1) {
  const played = [];
  playSequence(parseSequence(text, BOARDS[0]), seed, (name) => played.push(name));
  return played;
}

test.each(['(swoop chirp silence)*2', 'swoop,chirp, silence swoop\nchirp silence', '123123', '(1 2 3) * 2', '123*2'])(
  '%j is the phrase twice',
  (text) => {
    expect(names(text)).toEqual(['swoop', 'chirp', 'silence', 'swoop', 'chirp', 'silence']);
  },
);

test('a built-in song can stand inside a sequence', () => {
  expect(names('cardinal*2 chirp')).toHaveLength(37);
});

test('pick draws anew at each repeat, evenly, and the same for one seed', () => {
  const drawn = names('pick(swoop chirp silence)*3000', 7);
  expect(drawn).toEqual(names('pick(swoop chirp silence)*3000', 7));
  expect(drawn).not.toEqual(names('pick(swoop chirp silence)*3000', 8));
  for (const name of new Set(drawn))
    expect(Math.abs(drawn.filter((each) => each === name).length - 1000)).toBeLessThan(100);
});

test('a seed keeps its stream, since users keep seeds', () => {
  // MurmurHash3's finaliser of 0x9e3779b9.
  expect(seededRandom(0)() * 2 ** 32).toBe(0x92ca2f0e);
  expect(
    names('pick(1 2 3)*8 shuffle(1 2 3)', 7)
      .map((name) => name[1])
      .join(''),
  ).toMatchInlineSnapshot(`"whihhwiwwhi"`);
});

test('shuffle plays each item once', () => {
  fc.assert(fc.property(fc.integer(), (seed) => names('shuffle(1 2 3)', seed).sort().join() === 'chirp,silence,swoop'));
});

test.each([
  ['swoop chrip', /unknown note "chrip". Did you mean "chirp"/],
  ['(swoop', /never closed/],
  ['swoop)', /unexpected "\)"/],
  ['swoop*0', /whole number from 1/],
  ['swoop*1.5', /whole number from 1/],
  ['124', /key 4 has no note/],
  ['', /nothing to play/],
  [`${'('.repeat(65)}swoop${')'.repeat(65)}`, /more than 64 deep/],
])('%j is refused', (text, message) => {
  expect(() => names(text)).toThrow(message);
});

test('any text gives a sequence whose count is known beforehand, or a clear error', () => {
  const piece = fc.constantFrom('swoop', '2', '(', ')', '*3', '*', ' ', ',', 'pick(', 'shuffle(', 'é', '-');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 9 }), (pieces) => {
      const text = pieces.join('');
      try {
        const least = leastTotal(parseSequence(text, BOARDS[0]), () => 1);
        return least > 1e5 || (text.includes('pick') ? names(text).length >= least : names(text).length === least);
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 2000 },
  );
});
