// Measures the shape of a note's wave, apart from its pitch and its level: its impurity, and how flat its crests are.

import { varianceOf } from '../../analysis/levels.js';
import { memoized } from '../../memo.js';
import type { Span } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import { largest, mean, median, quantile } from '../../statistics.js';
import type { HeardNote } from './heard-note.js';

export interface Waveform {
  /** The share of the power that is neither the tone nor noise, at the note's top and on its ramps. NaN with no ramps. */
  top: number;
  ramps: number;
  /** The most of that share that a DAC's own staircase can make, where no filter removes its images. */
  staircase: number;
  /** How much flatter the crests are than a sine's, as a fall in kurtosis. A square wave has 0.5. */
  flatness: number;
}

/** Even a square wave has only a fifth of its power outside the fundamental. */
export const SQUARE_IMPURITY = 0.22;
/** The lab's slowest board. */
const TICK_RATE = 40_000;
/** A reference's wave with this share of its power outside the fundamental is no sine. */
const RICH = 0.05;
const SINE_KURTOSIS = 1.5;
/** Near a quarter of the sample rate the samples meet only a few phases of the wave, and the kurtosis is chance. */
const QUARTER_RATE_GUARD_HZ = 300;
/** The shares of a note's greatest power that its top and its ramps lie between. */
const [TOP, RAMPS] = [
  [0.6, 1],
  [0.02, 0.25],
];
const [NOISE_BLOCK_SECONDS, MOST_NOISE_BLOCKS] = [0.002, 30_000];
/** How far to either side of the song to look for quiet. */
const NOISE_REACH_SECONDS = 0.3;

/** The power of the quietest moments in and around a song; 0 if it never pauses. */
function noisePowerOf(capture: Signal, { startSeconds, endSeconds }: Span): number {
  const size = Math.max(16, Math.round(NOISE_BLOCK_SECONDS * capture.rate));
  const powers: number[] = [];
  const from = Math.max(0, Math.round((startSeconds - NOISE_REACH_SECONDS) * capture.rate));
  const to = Math.min(capture.length, (endSeconds + NOISE_REACH_SECONDS) * capture.rate);
  const step = Math.max(size, Math.floor((to - from) / MOST_NOISE_BLOCKS));
  for (let start = from; start + size <= to; start += step) powers.push(varianceOf(capture.read(start, start + size)));
  const quiet = quantile(powers, 0.05);
  return quiet < 0.1 * quantile(powers, 0.95) ? 1.4 * quiet : 0;
}

export function waveformOf({ track }: HeardNote, rate: number, noise: number): Waveform {
  const { power, residual, pitchHz, kurtosis } = track;
  const greatest = Math.min(largest(power), 1.2 * quantile(power, 0.9));
  const [top, ramps] = [TOP, RAMPS].map(([low, high]) =>
    Array.from(power.keys()).filter((k) => power[k] > low * greatest && (high === 1 || power[k] < high * greatest)),
  );
  const impurity = (blocks: number[]): number => median(blocks.map((k) => (residual[k] - noise) / power[k]));
  const crests = top.filter((k) => Math.abs(pitchHz[k] - rate / 4) > QUARTER_RATE_GUARD_HZ);
  return {
    top: impurity(top),
    ramps: impurity(ramps),
    staircase: mean(top.map((k) => ((Math.PI * pitchHz[k]) / TICK_RATE) ** 2 / 3)),
    flatness: SINE_KURTOSIS - mean(crests.map((k) => kurtosis[k])) || 0,
  };
}

/** Gives each sound's waveform, less the distortion of the reference's note that `written` pairs it with. */
export function waveformsBeside(
  capture: Signal,
  sounds: HeardNote[],
  written: Map<HeardNote, HeardNote>,
  writtenRate: number,
): (sound: HeardNote) => Waveform {
  const noise = noisePowerOf(capture, {
    startSeconds: sounds[0]?.startSeconds ?? 0,
    endSeconds: sounds.at(-1)?.endSeconds ?? 0,
  });
  const writtenOf = memoized((note: HeardNote) => waveformOf(note, writtenRate, 0));
  // A piece of a torn note is paired with none, and may be as impure as any.
  const unpaired = {
    top: largest([0, ...[...written.values()].map((note) => writtenOf(note).top)]),
    ramps: 0,
    flatness: 0,
  };
  return memoized((sound: HeardNote) => {
    const [heard, note] = [waveformOf(sound, capture.rate, noise), written.get(sound)];
    const own = note ? writtenOf(note) : unpaired;
    // Two recorders pass a rich wave's harmonics too differently for its impurity to be compared.
    if (own.top > RICH) return { ...heard, top: 0, flatness: 0 };
    return {
      ...heard,
      top: heard.top - own.top,
      ramps: heard.ramps - (own.ramps || 0),
      flatness: heard.flatness - own.flatness,
    };
  });
}
