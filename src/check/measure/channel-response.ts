// The notes' levels in; the recorder's gain at each pitch out, by least squares on their sustains.
// Dividing by it gives each note's envelope as the DAC played it.

import type { ToneBlock } from '../../analysis/tone.js';
import { memoized } from '../../memo.js';
import { clamp, firstIndex, LeastSquares, largest, mean, median } from '../../statistics.js';
import type { Shape } from '../reference.js';

/** The gain from the reference to the capture at each pitch: the recorder's level and every filter on the way. */
export type ChannelResponse = (pitchHz: number) => number;

/** One block's level in the capture and in the reference, each as a share of the note's own peak. */
export interface LevelPoint {
  seconds: number;
  heard: number;
  expected: number;
  /** The standard deviation of `heard`. */
  noise: number;
}

interface Measured {
  shape: Shape;
  blocks: ToneBlock[];
}

export const SUSTAIN_SHARE = 0.85;

const sustainOf = memoized((shape: Shape): number[] => {
  const top = largest(shape.blocks.map((block, k) => (shape.usable[k] ? block.amplitude : 0)));
  return shape.blocks.flatMap((block, k) => (shape.usable[k] && block.amplitude >= SUSTAIN_SHARE * top ? [k] : []));
});

/** A gentle filter fits the sustains to this share. Past it, a steep one is tried. */
const GENTLE_MISFIT = 0.012;

/** Fits 1/gain² as d/f² plus a polynomial in f², which is exact for AC coupling and a low-pass of up to four poles. */
export function fitChannelResponse(notes: Measured[]): ChannelResponse {
  const points = notes.flatMap((note) =>
    sustainOf(note.shape).map((k) => ({
      hz: note.blocks[k].pitchHz,
      gain: note.blocks[k].amplitude / note.shape.blocks[k].amplitude,
    })),
  );
  const [usualHz, usualGain] = [median(points.map((point) => point.hz)), median(points.map((point) => point.gain))];
  if (!(usualGain > 0)) return () => 1;

  const withPoles = (poles: number): { response: ChannelResponse; misfit: number } => {
    const termsAt = (hz: number): number[] => {
      const square = (hz / usualHz) ** 2;
      const terms = [1 / square + square - 2, 1];
      for (let power = 1; power <= poles; power++) terms.push(terms[power] * (square - 1));
      return terms;
    };
    const fit = new LeastSquares(poles + 2);
    for (const { hz, gain } of points)
      fit.add(termsAt(hz), (usualGain / Math.max(gain, 1e-3 * usualGain)) ** 2, (gain / usualGain) ** 4);
    // A song of few pitches says little about the bends, which are then held near zero.
    for (const [term, firmness] of [1e-3, 0, 1e-5, 1e-3, 1e-3, 1e-3].slice(0, poles + 2).entries()) {
      fit.add(
        termsAt(usualHz).map((_, k) => Number(k === term)),
        0,
        firmness * points.length,
      );
    }
    const coefficients = fit.solve();
    const response: ChannelResponse = (hz) =>
      usualGain /
      Math.sqrt(
        clamp(
          termsAt(hz).reduce((total, term, k) => total + term * coefficients[k], 0),
          0.01,
          1e4,
        ),
      );
    return { response, misfit: Math.sqrt(mean(points.map(({ hz, gain }) => (gain / response(hz) - 1) ** 2))) };
  };
  const gentle = withPoles(2);
  const steep = gentle.misfit > GENTLE_MISFIT ? withPoles(4) : gentle;
  return (steep.misfit < gentle.misfit / 1.5 ? steep : gentle).response;
}

/** A note's envelope with the response taken out, and its own gain beside the rest of the song. */
export function levelsOf(
  note: Measured,
  response: ChannelResponse,
  rate: number,
): { points: LevelPoint[]; gain: number } {
  const { shape, blocks } = note;
  const responses = blocks.map((block) => response(block.pitchHz));
  const corrected = blocks.map((block, k) => block.amplitude / responses[k]);
  const gain = median(sustainOf(shape).map((k) => corrected[k] / shape.blocks[k].amplitude));
  const points = blocks.map((block, k) => {
    const model = shape.blocks[k];
    const samples = (shape.law.edges[k + 1] - shape.law.edges[k]) * rate;
    const variance = block.residual / (responses[k] * gain) ** 2 + model.residual;
    return {
      seconds: block.seconds,
      heard: corrected[k] / gain / shape.peak,
      expected: model.amplitude / shape.peak,
      noise: Math.sqrt((2 * variance) / samples) / shape.peak,
    };
  });
  return { points: points.filter((_, k) => shape.usable[k]), gain };
}

const FITS_WELL = 0.04;
const SHIFTS_TRIED = 24;

/** How much later the envelope comes than expected, if a shift within `reach` makes the two alike. */
export function envelopeLag(points: LevelPoint[], reach: number): number | undefined {
  const expectedAt = (seconds: number): number => {
    const after = clamp(
      firstIndex(points.length, (i) => points[i].seconds >= seconds),
      1,
      points.length - 1,
    );
    const [a, b] = [points[after - 1], points[after]];
    return Math.max(0, a.expected + ((b.expected - a.expected) * (seconds - a.seconds)) / (b.seconds - a.seconds));
  };
  const ramps = points.filter(({ expected }) => expected > 0.15 && expected < SUSTAIN_SHARE);
  if (ramps.length < 4) return undefined;
  let best = { lag: 0, error: Infinity };
  for (let i = -SHIFTS_TRIED; i <= SHIFTS_TRIED; i++) {
    // Steps are finest near zero, where the answer usually lies.
    const lag = reach * (i / SHIFTS_TRIED) * Math.abs(i / SHIFTS_TRIED);
    const error = mean(ramps.map((point) => Math.abs(point.heard - expectedAt(point.seconds - lag))));
    if (error < best.error) best = { lag, error };
  }
  return best.error < FITS_WELL + Math.min(FITS_WELL, mean(ramps.map((point) => point.noise))) ? best.lag : undefined;
}
