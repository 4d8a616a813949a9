// Proposes where a note may lie, by summing a spectrogram along its contour at many speeds and depths (a Hough transform).

import { nextPowerOfTwo } from '../../analysis/frames.js';
import { quickPowers } from '../../analysis/quick-frames.js';
import type { Placement } from '../../analysis/tone.js';
import { makeWindow } from '../../analysis/windows.js';
import type { Span } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import { clamp, groupBy, largest, median, smallest, sum } from '../../statistics.js';
import type { Shape } from './shape.js';

export interface Seed extends Placement {
  shape: Shape;
  /** How far the contour moves from its first pitch: 1 as written, 0 if it is flat, and −1 if it is upside down. */
  depth: number;
}

type Variant = Pick<Seed, 'stretch' | 'depth'>;

export function isAsWritten({ stretch, depth }: Variant): boolean {
  return stretch === 1 && depth === 1;
}

/** A variant's pitch where the written one is `hz`. */
export function variedHz(shape: Shape, { stretch, depth }: Variant, hz: number): number {
  const firstHz = shape.pitchHz(0);
  return (firstHz + depth * (hz - firstHz)) / stretch;
}

/** Neighbouring variants differ in pitch by this factor at most. */
const STEP = 1.02;
/** From a clock that is half as fast again, to an ISR that takes nearly two periods. */
const [FASTEST, SLOWEST] = [STEP ** -21, STEP ** 30];
const [LEAST_DEPTH, MOST_DEPTH] = [-1.2, 2];
/** A multiple of four, as they are summed four at a time. */
const POINTS = 24;
/** A window of this many cycles is blunt enough for the steps of the stretch. */
const MOST_CYCLES = 50;
/** The contour holds at least this share of each frame's strongest bin, on average, and is no fainter than this. */
const [LEAST_SHARE, FAINTEST] = [0.3, 0.03];
const FRAMES_AT_ONCE = 4096;

/** The blocks that the contour is read at: evenly spread over the loud part of the note. */
function pointsOf({ heard: { track, level } }: Shape): number[] {
  const loud = Array.from(track.amplitude.keys()).filter((k) => track.amplitude[k] > level / 4);
  return Array.from({ length: POINTS }, (_, i) => loud[Math.floor(((i + 0.5) * loud.length) / POINTS)]);
}

/** The window that shows a sweep most sharply goes with the inverse root of its slope. */
function windowSamplesOf(shape: Shape, rate: number): number {
  const { seconds, pitchHz } = shape.heard.track;
  const points = pointsOf(shape).map((k) => Math.max(1, k));
  const slope = median(points.map((k) => Math.abs(pitchHz[k] - pitchHz[k - 1]) / (seconds[k] - seconds[k - 1])));
  const longest = Math.min(1 / Math.sqrt(slope), MOST_CYCLES / median(pitchHz), shape.seconds / 4);
  return nextPowerOfTwo(0.7 * rate * clamp(longest, 0.003, 0.064));
}

/** The note as written, at other speeds, and at other depths. Each family proposes its own best. */
function familiesOf(shape: Shape): Variant[][] {
  const { pitchHz } = shape.heard.track;
  const [low, high] = [smallest(pitchHz), largest(pitchHz)];
  const written = [{ stretch: 1, depth: 1 }];
  // A steady tone at another speed could be any other steady tone, so those are left to the note finder.
  if (high < STEP * low) return [written];
  const [speeds, depths]: Variant[][] = [[], []];
  for (let stretch = FASTEST; stretch <= SLOWEST; stretch *= STEP) speeds.push({ stretch, depth: 1 });
  for (let depth = LEAST_DEPTH; depth <= MOST_DEPTH; depth += ((STEP - 1) * high) / (high - low))
    depths.push({ stretch: 1, depth });
  const isInBand = (variant: Variant): boolean =>
    [low, high].map((hz) => variedHz(shape, variant, hz)).every((hz) => hz > low / SLOWEST && hz < high / FASTEST);
  return [written, speeds, depths.filter(isInBand)];
}

/** The roots of the amplitudes in a run of frames, so that no one loud moment outweighs the rest of a contour. */
interface Frames {
  /** Each bin's frames lie together, so that a contour is summed along unbroken runs of memory. */
  roots: Float32Array;
  /** The largest in each frame. */
  tops: Float32Array;
}

function framesOf(
  capture: Signal,
  size: number,
  bins: number,
  lowestBin: number,
  first: number,
  count: number,
): Frames {
  const framing = { window: makeWindow('hann', size), fftSize: size, bins, detrend: 'weighted' } as const;
  const [roots, tops] = [new Float32Array(count * bins), new Float32Array(count)];
  let frame = 0;
  for (const batch of quickPowers(capture, framing, {
    first: -size / 2,
    hop: size / 4,
    count,
    numberOf: (i) => first + i,
  }))
    for (let i = 0; i < batch.count; i++, frame++)
      for (let bin = lowestBin; bin < bins; bin++) {
        const root = Math.sqrt(Math.sqrt(batch.powers[i * batch.stride + bin]));
        roots[bin * count + frame] = root;
        if (root > tops[frame]) tops[frame] = root;
      }
  return { roots, tops };
}

/** Sums a path from each start, and keeps the sum and the path's number wherever it is the best so far. */
function keepBest(roots: Float32Array, path: number[], number: number, best: Float32Array, which: Uint16Array): void {
  const offsets = Int32Array.from(path);
  for (let i = 0; i < best.length; i++) {
    let score = 0;
    for (let k = 0; k < POINTS; k += 4)
      score +=
        roots[i + offsets[k]] + roots[i + offsets[k + 1]] + (roots[i + offsets[k + 2]] + roots[i + offsets[k + 3]]);
    if (score > best[i]) {
      best[i] = score;
      which[i] = number;
    }
  }
}

/** The starts, among the first `count` frames, at which a contour scores most within a third of its length. */
function peaksOf({ roots, tops }: Frames, count: number, shape: Shape, size: number, rate: number): Seed[] {
  const [bins, hopSeconds, points] = [roots.length / tops.length, size / 4 / rate, pointsOf(shape)];
  const { seconds, pitchHz } = shape.heard.track;
  const pathOf = (variant: Variant): number[] =>
    points.map((k) => {
      const bin = Math.min(bins - 1, Math.round((variedHz(shape, variant, pitchHz[k]) * size) / rate));
      return bin * tops.length + Math.round((seconds[k] * variant.stretch) / hopSeconds);
    });
  const families = familiesOf(shape).map((variants) => {
    const paths = variants.map(pathOf);
    const [best, which] = [new Float32Array(count), new Uint16Array(count)];
    for (const [v, path] of paths.entries()) keepBest(roots, path, v, best, which);
    return { variants, paths, best, which };
  });

  const reach = Math.ceil(shape.seconds / 3 / hopSeconds);
  const near = (scores: Float32Array, i: number): number => largest(scores.subarray(Math.max(0, i - reach), i + reach));
  const floor = Math.sqrt(FAINTEST) * largest(families.map(({ best }) => largest(best)));
  const seeds: Seed[] = [];
  for (const { variants, paths, best, which } of families)
    for (let i = 0; i < count; i++) {
      if (!(best[i] > floor && best[i] > (best[i - 1] ?? 0) && !(best[i] < best[i + 1]) && best[i] === near(best, i)))
        continue;
      const variant = variants[which[i]];
      const strongest = sum(paths[which[i]].map((offset) => tops[i + (offset % tops.length)]));
      const isNew = variants.length === 1 || best[i] > STEP * near(families[0].best, i);
      if (isNew && best[i] > Math.sqrt(LEAST_SHARE) * strongest)
        seeds.push({ shape, startSeconds: i * hopSeconds, ...variant });
    }
  return seeds;
}

export function seedsIn(capture: Signal, shapes: Shape[], span: Span): Seed[] {
  const { rate } = capture;
  return groupBy(shapes, (shape) => windowSamplesOf(shape, rate)).flatMap((alike) => {
    const size = windowSamplesOf(alike[0], rate);
    const pitches = alike.flatMap(({ heard }) => [smallest(heard.track.pitchHz), largest(heard.track.pitchHz)]);
    const lowestBin = Math.floor((smallest(pitches) * size) / rate / SLOWEST);
    const bins = Math.min(size / 2, Math.ceil((largest(pitches) * size) / rate / FASTEST) + 1);
    const overlap = Math.ceil((4 * rate * SLOWEST * largest(alike.map((shape) => shape.seconds))) / size) + 1;
    const seeds: Seed[] = [];
    // A note that starts with the span must still be a peak, so the frames start a little before it.
    const [start, end] = [span.startSeconds, span.endSeconds].map((seconds) => (4 * rate * seconds) / size);
    for (let first = Math.floor(start) - 4; first < end; first += FRAMES_AT_ONCE) {
      const count = Math.min(FRAMES_AT_ONCE, Math.ceil(end - first));
      const frames = framesOf(capture, size, bins, lowestBin, first, count + overlap);
      for (const seed of alike.flatMap((shape) => peaksOf(frames, count, shape, size, rate)))
        seeds.push({ ...seed, startSeconds: seed.startSeconds + (first * size) / 4 / rate });
    }
    return seeds;
  });
}
