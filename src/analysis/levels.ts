import { BLOCK_SAMPLES, blocksOf, readHeld, type Signal } from '../signal.js';
import { mean } from '../statistics.js';

export interface Levels {
  /** The largest magnitude, DC included. */
  peak: number;
  rms: number;
  mean: number;
  /** The power that is left without DC. */
  variance: number;
}

function addBlock(sums: { peak: number; total: number; squares: number }, block: Float32Array): void {
  let peak = 0;
  let total = 0;
  let squares = 0;
  for (let i = 0; i < block.length; i++) {
    const sample = block[i];
    if (Math.abs(sample) > peak) peak = Math.abs(sample);
    total += sample;
    squares += sample * sample;
  }
  sums.peak = Math.max(sums.peak, peak);
  sums.total += total;
  sums.squares += squares;
}

export function measureLevels(signal: Signal): Levels {
  const sums = { peak: 0, total: 0, squares: 0 };
  for (const block of blocksOf(signal)) addBlock(sums, block);
  const { peak, total, squares } = sums;
  const [mean, power] = [total / signal.length, squares / signal.length];
  return { peak, rms: Math.sqrt(power), mean, variance: Math.max(0, power - mean * mean) };
}

/** The power without DC in each run of `size` samples. The last run may be shorter. */
export function blockPowers(signal: Signal, size: number): Float32Array {
  const powers = new Float32Array(Math.ceil(signal.length / size));
  const scratch = new Float32Array(size * Math.ceil(BLOCK_SAMPLES / size));
  for (let start = 0; start < signal.length; start += scratch.length) {
    const samples = signal.read(start, Math.min(signal.length, start + scratch.length), scratch);
    for (let from = 0; from < samples.length; from += size)
      powers[(start + from) / size] = varianceOf(samples, from, Math.min(samples.length, from + size));
  }
  return powers;
}

/** The power without DC of a run of samples. */
export function varianceOf(samples: Float32Array, from = 0, to = samples.length): number {
  let total = 0;
  let squares = 0;
  // Taking the first sample away makes a constant exactly zero.
  for (let i = from, first = samples[from]; i < to; i++) {
    const sample = samples[i] - first;
    total += sample;
    squares += sample * sample;
  }
  return squares / (to - from) - (total / (to - from)) ** 2;
}

/** The mean over a window centred on a time. */
export function meanAround(signal: Signal, seconds: number, windowSeconds: number): number {
  const start = Math.round((seconds - windowSeconds / 2) * signal.rate);
  return mean(readHeld(signal, start, start + Math.max(1, Math.round(windowSeconds * signal.rate))));
}

/** The lowest and highest sample in each of `columns` equal parts. No sample is skipped, so nothing aliases. */
export function columnExtremes(signal: Signal, columns: number): { lows: Float32Array; highs: Float32Array } {
  const [lows, highs] = [new Float32Array(columns), new Float32Array(columns)];
  const scratch = new Float32Array(BLOCK_SAMPLES);
  for (let column = 0; column < columns; column++) {
    let [low, high] = [Infinity, -Infinity];
    // One sample of overlap joins each column to the next, as a scope's trace is joined.
    const end = Math.min(signal.length, Math.floor(((column + 1) * signal.length) / columns) + 1);
    for (let start = Math.floor((column * signal.length) / columns); start < end; start += BLOCK_SAMPLES) {
      const samples = signal.read(start, Math.min(end, start + BLOCK_SAMPLES), scratch);
      for (let i = 0; i < samples.length; i++) {
        if (samples[i] < low) low = samples[i];
        if (samples[i] > high) high = samples[i];
      }
    }
    [lows[column], highs[column]] = [low, high];
  }
  return { lows, highs };
}
