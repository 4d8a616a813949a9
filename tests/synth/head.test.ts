import { expect, test } from 'vitest';
import { atEars } from '../../src/synth/head.js';
import { sine, synthesise } from '../support/signals.js';

const RATE = 48000;
const tone = (hz) => synthesise(RATE, 1, (seconds) => sine(hz, seconds));

/** A tone's amplitude and delay over the middle half of a second. */
function heard(signal, hz) {
  const samples = signal.read(RATE / 4, (3 * RATE) / 4);
  const [inPhase, quadrature] = [Math.sin, Math.cos].map((wave) =>
    samples.reduce((total, value, i) => total + value * wave((2 * Math.PI * hz * (i + RATE / 4)) / RATE), 0),
  );
  return {
    amplitude: (2 * Math.hypot(inPhase, quadrature)) / samples.length,
    radians: Math.atan2(quadrature, inPhase),
  };
}

test.each([-90, -30, 0, 45, 80])(
  'at %i° the ears differ by Woodworth’s delay and Brown and Duda’s shadow',
  (degrees) => {
    const [hz, radius, azimuth] = [400, 0.0875 / 343, (degrees * Math.PI) / 180];
    const ratio = Math.PI * hz * radius;
    const [leftGain, rightGain] = [90 + degrees, 90 - degrees].map(
      (fromEar) => 1.05 + 0.95 * Math.cos((Math.PI * fromEar) / 150),
    );
    const [left, right] = atEars(tone(hz), [degrees, degrees]).map((ear) => heard(ear, hz));
    const shadowRadians = Math.atan(rightGain * ratio) - Math.atan(leftGain * ratio);
    const delay = (right.radians - left.radians - shadowRadians) / (2 * Math.PI * hz);
    expect(1e6 * delay).toBeCloseTo(1e6 * radius * (azimuth + Math.sin(azimuth)), 0);
    expect(right.amplitude / left.amplitude).toBeCloseTo(
      Math.hypot(1, rightGain * ratio) / Math.hypot(1, leftGain * ratio),
      3,
    );
  },
);

test('a moving tone stays a tone, with no click', () => {
  const twice = 2 * Math.cos((2 * Math.PI * 3000) / RATE);
  for (const ear of atEars(tone(3000), [-170, 170])) {
    const samples = ear.read(200, RATE - 200);
    const leap = samples.reduce(
      (most, value, i) => Math.max(most, Math.abs(samples[i - 1] + samples[i + 1] - twice * value) || 0),
      0,
    );
    expect(leap).toBeLessThan(0.003);
  }
});
