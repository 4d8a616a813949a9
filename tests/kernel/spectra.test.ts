import fc from 'fast-check';
import { expect, test } from 'vitest';
import { framePowers } from '../../src/analysis/frames.js';
import { powersOfEach } from '../../src/analysis/quick-frames.js';
import { makeWindow } from '../../src/analysis/windows.js';
import { signalOf } from '../../src/signal.js';
import { dice } from '../support/bench.js';

const { gaussian } = dice(1);
// Noise on an offset, and then a stretch of digital silence.
const signal = signalOf(
  Float32Array.from({ length: 90_000 }, (_, i) => 0.5 + (i < 50_000 ? 0.1 * gaussian() : 0)),
  48000,
);

test('the kernel’s powers are fft.js’s to a part in 10,000 of the peak, and silence is exactly 0', () => {
  const framings = fc.record({
    octave: fc.integer({ min: 3, max: 15 }),
    fill: fc.integer({ min: 51, max: 100 }),
    hop: fc.integer({ min: 1, max: 9000 }),
    detrend: fc.constantFrom('mean', 'weighted'),
  });
  const agrees = ({ octave, fill, hop, detrend }) => {
    const fftSize = 2 ** octave;
    const framing = {
      window: makeWindow('hamming', Math.ceil((fftSize * fill) / 100)),
      fftSize,
      bins: fftSize / 2 + 1,
      detrend,
    };
    const range = { first: -3, hop: hop + 0.37, count: 11 };
    const quick = powersOfEach(signal, framing, range);
    const exact = Array.from(framePowers(signal, framing, range), (power) => power.slice());
    for (const [i, power] of exact.entries()) {
      const worst = power.reduce((most, value, bin) => Math.max(most, Math.abs(value - quick[i][bin])), 0);
      expect(worst).toBeLessThanOrEqual(1e-4 * power.reduce((most, value) => Math.max(most, value)));
    }
  };
  fc.assert(fc.property(framings, agrees), { numRuns: 60 });
});
