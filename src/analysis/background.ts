import type { Signal } from '../signal.js';
import { clamp, largest, median, quantile } from '../statistics.js';
import { type Framing, framePowers, interpolatePeak } from './frames.js';

/** What is always there, in each bin of a framing. */
export interface Background {
  /** The broadband noise's mean power. A tone is not part of it, however long it lasts. */
  noise: Float64Array;
  /** The same with steady lines left in. */
  steady: Float64Array;
}

const SURVEY_FRAMES = 160;
/** Low enough to fall in the pauses of a busy song. */
const QUIET_SHARE = 0.15;
/** Noise power in a bin is exponentially distributed, which ties its quantiles to its mean. */
const MEAN_PER_QUANTILE = -1 / Math.log(1 - QUIET_SHARE);
const MAINS_LINES_HZ = [50, 60, 100, 120, 150, 180];
const MAINS_TOLERANCE = 0.03;

export function measureBackground(signal: Signal, framing: Framing): Background {
  const { window, bins } = framing;
  const span = Math.max(0, signal.length - window.length);
  const count = clamp(Math.ceil((2 * span) / window.length), 1, SURVEY_FRAMES);
  const byBin = new Float64Array(bins * count);
  let frame = 0;
  for (const power of framePowers(signal, framing, { first: 0, hop: span / count, count })) {
    for (let bin = 0; bin < bins; bin++) byBin[bin * count + frame] = power[bin];
    frame++;
  }
  const steady = Float64Array.from(
    { length: bins },
    (_, bin) => MEAN_PER_QUANTILE * quantile(byBin.subarray(bin * count, (bin + 1) * count), QUIET_SHARE),
  );
  // A centred median follows any slope or edge in the noise, and ignores a band narrower than half its width.
  const noise = steady.map((_, bin) => median(steady.subarray(Math.floor(0.1 * bin), Math.ceil(1.9 * bin) + 1)));
  return { noise, steady };
}

/** Whether the strongest steady line is one that the mains makes. It needs a framing that resolves 50 from 60 Hz. */
export function hasHum({ steady }: Background, hzPerBin: number): boolean {
  const lowestBin = Math.ceil(40 / hzPerBin);
  const strongest = steady.indexOf(largest(steady.subarray(lowestBin)), lowestBin);
  const hz = interpolatePeak(steady, strongest).bin * hzPerBin;
  return MAINS_LINES_HZ.some((line) => Math.abs(hz / line - 1) < MAINS_TOLERANCE);
}
