import { InputError } from '../errors.js';
import { BLOCK_SAMPLES, type Signal, streamedSignal } from '../signal.js';
import { type AnalogPath, bandLimit } from './analog.js';
import type { Performance, Pin, Steps } from './board.js';

/** Times that are equal on paper differ by far less than this share of a sample after rounding. */
const SAME_INSTANT = 1e-4;

/** A pin as samples: its exact levels, or what a sound card would record if any part of the analog path is given. */
export function samplePin(performance: Performance, pin: Pin, path: Partial<AnalogPath> = {}): Signal {
  const isExact = performance.ticksAtRate && !path.rate && !path.lowpassHz && !path.highpassHz;
  // A WAV's rate is whole, so the analog path samples at the rate that the header will state.
  const rate = isExact ? performance.rate : (path.rate ?? Math.round(performance.rate));
  const length = Math.ceil(performance.seconds * rate - SAME_INSTANT);
  return streamedSignal(rate, length, () =>
    isExact ? heldLevels(pin.steps(), rate) : bandLimit(pin.steps(), { ...path, rate }),
  );
}

export function dacPins(performance: Performance, dac: 'a' | 'b' | 'both' | undefined): Pin[] {
  if (!dac) return [performance.audio];
  if (!performance.dac)
    throw new InputError(`${performance.board} has no DAC channels to choose from. Leave out --dac.`);
  return dac === 'both' ? [performance.dac.a, performance.dac.b] : [performance.dac[dac]];
}

/** The level held at each sample's instant. Ticks that an overrun stretches are held for several samples. */
function* heldLevels(runs: Iterable<Steps>, rate: number): Generator<Float32Array> {
  for (const { startSeconds, stepSeconds, levels } of runs) {
    const [start, stepSamples] = [startSeconds * rate, stepSeconds * rate];
    if (Math.abs(stepSamples - 1) < 1e-12) {
      yield levels;
      continue;
    }
    const end = Math.ceil(start + levels.length * stepSamples - SAME_INSTANT);
    for (let first = Math.ceil(start - SAME_INSTANT); first < end; first += BLOCK_SAMPLES) {
      const stepAt = (i: number): number =>
        Math.min(levels.length - 1, Math.floor((first + i - start + SAME_INSTANT) / stepSamples));
      yield new Float32Array(Math.min(BLOCK_SAMPLES, end - first)).map((_, i) => levels[stepAt(i)]);
    }
  }
}
