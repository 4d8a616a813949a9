import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buffered, readHeld, signalOf, streamedSignal } from '../src/signal.js';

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

test('a buffered signal reads the same across its blocks’ edges', () => {
  const samples = new Float32Array(1_200_000).map((_, i) => i);
  const signal = buffered(signalOf(samples, 1000));
  const nearEdge = fc.tuple(fc.integer({ min: 1, max: 16 }), fc.nat(5000)).map(([block, back]) => 65536 * block - back);
  fc.assert(
    fc.property(nearEdge, fc.oneof(fc.nat(10_000), fc.nat(70_000)), (start, count) => {
      const found = signal.read(start, start + count);
      return found.length === count && found.every((value, i) => value === start + i);
    }),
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
