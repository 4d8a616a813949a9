import { InputError } from '../errors.js';
import { type Signal, secondsOf } from '../signal.js';
import { clamp, sum } from '../statistics.js';
import { formatSeconds } from '../units.js';
import { keepLarger } from './bins.js';
import { type FrameRange, type Framing, framePowers, frameStart, nextPowerOfTwo } from './frames.js';
import { quickPowers } from './quick-frames.js';
import { makeWindow, type WindowName } from './windows.js';

export interface SpectrogramSettings {
  preset?: 'scipy';
  window?: WindowName;
  windowSeconds?: number;
  windowSamples?: number;
  /** The share of each frame that the next one covers too, from 0 up to 1. */
  overlap?: number;
}

/** Everything needed to compute a spectrogram, or any part of it, on any thread. */
export interface SpectrogramPlan extends Framing, FrameRange {
  windowName: WindowName;
  rate: number;
}

/** Short enough to follow a cardinal's steepest sweep, and long enough to part its notes' pitches. */
const DEFAULT_WINDOW_SECONDS = 0.01;
const CSV_OVERLAP = 0.75;
const SCIPY = { window: 'tukey', windowSamples: 256, overlap: 32 / 256 } as const;
const FEWEST_TO_PAIR = 4;
const SHORTEST_WINDOW = 8;
const LONGEST_WINDOW = 2 ** 20;

/**
 * `picture` is given when the result will be drawn. Frames then come as densely as its columns, but never overlap
 * by less than half, so that no sample falls between them.
 */
export function planSpectrogram(
  signal: Signal,
  given: SpectrogramSettings,
  picture?: { columns: number; maxHz: number },
): SpectrogramPlan {
  const preset = given.preset && SCIPY;
  const windowName = given.window ?? preset?.window ?? 'hann';
  const length = windowLength(signal, given);
  const overlap = given.overlap ?? preset?.overlap ?? (picture ? undefined : CSV_OVERLAP);
  const samplesPerColumn = signal.length / (picture?.columns ?? 1);
  const hop = Math.max(
    1,
    overlap === undefined ? Math.floor(Math.min(samplesPerColumn, length / 2)) : Math.round(length * (1 - overlap)),
  );
  // Padding smooths the picture's rows, where there are few enough frames for it to cost little.
  const fftSize = nextPowerOfTwo(length) * (picture && !preset && samplesPerColumn < length && length < 2048 ? 2 : 1);
  const bins = Math.min(fftSize / 2, Math.ceil(((picture?.maxHz ?? Infinity) * fftSize) / signal.rate) + 1) + 1;
  // A picture's frames are centred from the first sample to the last; a table's lie wholly inside, as SciPy's do.
  const range =
    picture && !preset
      ? { first: -length / 2, count: Math.ceil(signal.length / hop) + 1 }
      : { first: 0, count: Math.floor((signal.length - length) / hop) + 1 };
  return {
    ...range,
    hop,
    windowName,
    window: makeWindow(windowName, length),
    fftSize,
    bins,
    rate: signal.rate,
    detrend: preset ? 'mean' : 'weighted',
  };
}

function windowLength(signal: Signal, { preset, windowSamples, windowSeconds }: SpectrogramSettings): number {
  const asked =
    windowSamples ?? (windowSeconds ? Math.round(windowSeconds * signal.rate) : preset && SCIPY.windowSamples);
  const length =
    asked ??
    clamp(
      Math.round(Math.min(DEFAULT_WINDOW_SECONDS * signal.rate, signal.length / 3)),
      SHORTEST_WINDOW,
      LONGEST_WINDOW,
    );
  if (length < SHORTEST_WINDOW || length > LONGEST_WINDOW) {
    throw new InputError(`a window of ${length} samples is out of range. Use ${SHORTEST_WINDOW} to ${LONGEST_WINDOW}.`);
  }
  if (length > signal.length) {
    throw new InputError(
      `it is too short for this spectrogram: ${signal.length} samples (${formatSeconds(secondsOf(signal))}), and one window takes ${length}.`,
    );
  }
  return length;
}

/** The time of a frame's centre. */
export function frameSeconds(plan: SpectrogramPlan, frame: number): number {
  return (frameStart(plan, frame) + plan.window.length / 2) / plan.rate;
}

/** Yields each frame's one-sided power density, in the signal's unit squared per hertz. */
export function* densityFrames(signal: Signal, plan: SpectrogramPlan): Generator<Float64Array> {
  const scale = 1 / (plan.rate * sum(plan.window.map((value) => value * value)));
  for (const power of framePowers(signal, plan, plan)) {
    yield power.map((value, bin) => value * scale * (bin === 0 || bin === plan.fftSize / 2 ? 1 : 2));
  }
}

/** A run of a picture's columns, `from` up to `to` out of `columns`. */
export interface ColumnRange {
  columns: number;
  from: number;
  to: number;
}

/**
 * Each column holds the most that any of its frames has in each bin, so that a click survives any reduction. A sweep
 * would then show steps, where it passed between two frames. Windows that overlap by half add up to a constant, so a
 * column of many frames takes them in pairs.
 */
export function poolColumns(signal: Signal, plan: SpectrogramPlan, { columns, from, to }: ColumnRange): Float32Array {
  const firstFrameOf = (column: number): number => Math.ceil((column * plan.count) / columns);
  const pooled = new Float32Array((to - from) * plan.bins);
  const inPairs = plan.count > FEWEST_TO_PAIR * columns && plan.hop <= plan.window.length / 2;
  const [first, before] = [firstFrameOf(from), inPairs ? new Float32Array(plan.bins) : undefined];
  let frame = inPairs ? first - 1 : first;
  const firstFrame = frame;
  const range = {
    first: plan.first,
    hop: plan.hop,
    count: firstFrameOf(to) - frame,
    numberOf: (i: number) => firstFrame + i,
  };
  for (const batch of quickPowers(signal, plan, range)) {
    for (let i = 0; i < batch.count; ) {
      const column = Math.floor((frame * columns) / plan.count);
      const frames = Math.min(batch.count - i, firstFrameOf(column + 1) - frame);
      const offset = (column - from) * plan.bins;
      const kept = frame < first ? new Float32Array(plan.bins) : pooled.subarray(offset, offset + plan.bins);
      keepLarger(batch, i, i + frames, kept, before);
      i += frames;
      frame += frames;
    }
  }
  return pooled;
}
