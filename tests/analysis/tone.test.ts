import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cosineOf } from '../../src/analysis/cosines.js';
import { followTone, phaseLaw } from '../../src/analysis/tone.js';
import { synthesise } from '../support/signals.js';

test('the quick cosine is within a billionth of the true one', () => {
  fc.assert(
    fc.property(fc.double({ min: -1000, max: 1000, noNaN: true }), (cycles) => {
      expect(Math.abs(cosineOf(cycles) - Math.cos(2 * Math.PI * cycles))).toBeLessThan(1e-9);
    }),
  );
});

test('a sweep’s amplitude and phase are read back in every block, with nothing left over', () => {
  const [pitches, phases] = [fc.integer({ min: 60, max: 8000 }), fc.double({ min: -0.4, max: 0.4, noNaN: true })];
  fc.assert(
    fc.property(pitches, pitches, phases, (from, to, phase) => {
      const slope = (to - from) / 0.2;
      const signal = synthesise(
        44100,
        0.2,
        (t) => 0.1 + 0.5 * Math.cos(2 * Math.PI * (phase + t * (from + (slope * t) / 2))),
      );
      const law = phaseLaw((t) => from + slope * t, 0.2, signal.rate);
      const { amplitude, ahead, residual } = followTone(signal, law, { startSeconds: 0, stretch: 1 });
      expect(Math.max(...amplitude.map((each) => Math.abs(each - 0.5)))).toBeLessThan(1e-3);
      expect(Math.max(...ahead.map((each) => Math.abs(each - phase)))).toBeLessThan(1e-3);
      expect(Math.max(...residual)).toBeLessThan(1e-6);
    }),
    { numRuns: 30 },
  );
});
