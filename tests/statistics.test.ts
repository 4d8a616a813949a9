import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quantile } from '../src/statistics.js';

test('a quantile is what sorting gives, with repeats, infinities and NaN among the values', () => {
  const values = fc.array(fc.oneof(fc.nat(4), fc.double(), fc.constantFrom(Number.NaN, Infinity)), { maxLength: 40 });
  fc.assert(
    fc.property(values, fc.nat(20), (given, twentieths) => {
      const [sorted, place] = [Float64Array.from(given).sort(), (twentieths / 20) * (given.length - 1)];
      expect(quantile(given, twentieths / 20) + 0).toBe((sorted[Math.floor(place)] + sorted[Math.ceil(place)]) / 2 + 0);
    }),
    { numRuns: 2000 },
  );
});
