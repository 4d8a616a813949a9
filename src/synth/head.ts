// Gives what each ear hears of a sound from one direction. It is for listening, and no model of the DAC.
// The head is the sphere of Brown and Duda, "A structural model for binaural sound synthesis" (1998), with Woodworth's
// delay and a shadow of one pole and one zero. It has no outer ear, so front and back sound alike.

import { BLOCK_SAMPLES, readHeld, type Signal, streamedSignal } from '../signal.js';

/** Degrees from straight ahead, negative to the left, at the sound's start and at its end. */
export type Azimuths = [from: number, to: number];

const RADIUS_SECONDS = 0.0875 / 343;
/** The treble's gain where the shadow is deepest, and the angle from the ear at which it is. */
const [LEAST_GAIN, DEEPEST_RADIANS] = [0.1, (150 * Math.PI) / 180];
/** The near ear gains up to 6 dB. */
const HEADROOM = 0.5;
/** The delay is a windowed sinc of this many samples to a side, so that it can move by less than a sample. */
const REACH = 12;
const FRACTIONS = 512;

const kernelsOf = (reach: number): Float32Array =>
  Float32Array.from({ length: (FRACTIONS + 1) * 2 * reach }, (_, i) => {
    const distance = (i % (2 * reach)) - reach + 1 - Math.floor(i / (2 * reach)) / FRACTIONS;
    return (
      (Math.sin(Math.PI * distance) / (Math.PI * distance) || Number(distance === 0)) *
      Math.cos((Math.PI * distance) / (2 * reach)) ** 2
    );
  });

/** `side` is −1 for the left ear and 1 for the right. */
function* ear(signal: Signal, [from, to]: Azimuths, side: number): Generator<Float32Array> {
  const { rate, length } = signal;
  const kernels = kernelsOf(REACH);
  const margin = REACH + Math.ceil(2 * RADIUS_SECONDS * rate);
  // The bilinear transform of 1 / (1 + s·a/2c).
  const pole = RADIUS_SECONDS * rate;
  let [before, bass] = [0, 0];
  for (let start = 0; start < length; start += BLOCK_SAMPLES) {
    const block = new Float32Array(Math.min(BLOCK_SAMPLES, length - start));
    const samples = readHeld(signal, start - margin, start + block.length + margin);
    for (let i = 0; i < block.length; i++) {
      const azimuth = ((from + ((to - from) * (start + i)) / length) * Math.PI) / 180;
      const angle = Math.acos(side * Math.sin(azimuth));
      const place = margin + i - RADIUS_SECONDS * rate * (angle < Math.PI / 2 ? -Math.cos(angle) : angle - Math.PI / 2);
      const [first, kernel] = [Math.floor(place) - REACH + 1, Math.round((place % 1) * FRACTIONS) * 2 * REACH];
      let delayed = 0;
      for (let k = 0; k < 2 * REACH; k++) delayed += kernels[kernel + k] * samples[first + k];
      bass = (delayed + before + (pole - 1) * bass) / (pole + 1);
      before = delayed;
      const treble = 1 + LEAST_GAIN / 2 + (1 - LEAST_GAIN / 2) * Math.cos((Math.PI * angle) / DEEPEST_RADIANS);
      block[i] = HEADROOM * (bass + treble * (delayed - bass));
    }
    yield block;
  }
}

/** The left ear, and the right. */
export function atEars(signal: Signal, azimuths: Azimuths): Signal[] {
  return [-1, 1].map((side) => streamedSignal(signal.rate, signal.length, () => ear(signal, azimuths, side)));
}
