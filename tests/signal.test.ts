import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHeld, signalOf, streamedSignal } from '../src/signal.js';

test('a streamed signal reads the same in any order, even further back than it keeps', () => {
  const length = 2_500_000;
  const signal = streamedSignal(1000, length, function* () {
    const block = new Float32Array(30_011);
    for (let first = 0; ; first += block.length) yield block.map((_, i) => first + i);
  });
  const reads = fc.tuple(fc.nat(length - 70_000), fc.integer({ min: 1, max: 70_000 }));
  fc.assert(
    fc.property(reads, ([start, count]) => signal.read(start, start + count).every((value, i) => value === start + i)),
    { numRuns: 20 },
  );
});

test('reading past either end holds the end sample', () => {
  const signal = signalOf(Float32Array.of(1, 2, 3), 1);
  fc.assert(
    fc.property(fc.integer({ min: -6, max: 6 }), fc.nat(12), (start, count) => {
      const expected = Array.from({ length: count }, (_, i) => Math.max(1, Math.min(3, start + i + 1)));
      expect([...readHeld(signal, start, start + count)]).toEqual(expected);
    }),
  );
});
