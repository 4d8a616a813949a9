// Picks the spectral peaks that stand above the background in each frame, and groups them into tones.

import { memoized } from '../../memo.js';
import type { Signal } from '../../signal.js';
import { sum } from '../../statistics.js';
import { dbToPower } from '../../units.js';
import { type Maxima, maximaAbove } from '../bins.js';
import { interpolatePeak } from '../frames.js';
import { quickPowers } from '../quick-frames.js';
import { type Peak, type Tone, tonesOf } from './harmonics.js';
import { type BandSurvey, floorAt } from './survey.js';

export interface PeakFrame {
  /** The likeliest first. */
  tones: Tone[];
  /** The amplitude of one tone with as much power as everything that stands above the background. */
  level: number;
}

/** Every frame in which nothing stands above the background is this one. */
export const NO_PEAKS: PeakFrame = { tones: [], level: 0 };

/** Hann's side lobes are 31 dB down, and a peak that faint never leads. */
const FAINTEST_PEAK = dbToPower(-25);

/** Every fourth frame is probed, and the rest only beside a probe that holds a tone. No note is short enough to slip between. */
const PROBE_STEP = 4;
/** Frames are worked out about this much at a time, so that their samples stay in the processor's cache. */
const SPAN_SECONDS = 0.512;

/**
 * The spectral peaks of frames centred at whole hops, from a time on: each call gives the next frame's.
 * A frame with no peak as loud as `faintest` has none.
 */
export function peakFrames(signal: Signal, survey: BandSurvey, fromSeconds: number, faintest: number): () => PeakFrame {
  const peaksAt = peakReader(signal, survey, faintest);
  const span = Math.round(SPAN_SECONDS / survey.band.hopSeconds);
  const probes = Array.from({ length: span / PROBE_STEP + 1 }, (_, i) => i * PROBE_STEP);
  const spanFrom = (first: number): PeakFrame[] => {
    const frames = new Array<PeakFrame>(span + 1).fill(NO_PEAKS);
    const fill = (places: number[]): void => {
      for (const [i, frame] of peaksAt(places.map((place) => first + place)).entries()) frames[places[i]] = frame;
    };
    fill(probes);
    const between: number[] = [];
    for (let probe = 0; probe < span; probe += PROBE_STEP)
      if (frames[probe] !== NO_PEAKS || frames[probe + PROBE_STEP] !== NO_PEAKS)
        for (let i = 1; i < PROBE_STEP; i++) between.push(probe + i);
    fill(between);
    return frames;
  };
  let next = Math.round(fromSeconds / survey.band.hopSeconds);
  let frames = next % span > 0 ? spanFrom(next - (next % span)) : [];
  return (): PeakFrame => {
    if (next % span === 0) frames = spanFrom(next);
    return frames[next++ % span];
  };
}

/** Gives the peaks of the frames with these numbers. */
function peakReader(signal: Signal, survey: BandSurvey, faintest: number): (numbers: number[]) => PeakFrame[] {
  const { band, framing } = survey;
  // The level takes in the skirts of a tone at the band's very edge.
  const firstLevelBin = Math.max(1, Math.round(band.lowHz / survey.hzPerBin) - 2);
  const thresholdsOf = memoized((floor: Float64Array) =>
    new Float32Array(floor.map((power) => power * dbToPower(band.thresholdDb))).fill(Infinity, 0, firstLevelBin),
  );
  const peaksOf = peakPicker(survey, faintest);
  const [first, hop] = [-framing.window.length / 2, band.hopSeconds * signal.rate];
  return (numbers) => {
    const frames: PeakFrame[] = [];
    const nextFloor = (): Float64Array => floorAt(survey, numbers[frames.length] * band.hopSeconds);
    const range = { first, hop, count: numbers.length, numberOf: (frame: number) => numbers[frame] };
    for (const batch of quickPowers(signal, framing, range))
      for (let i = 0; i < batch.count; ) {
        const floor = nextFloor();
        const maxima = maximaAbove(batch, thresholdsOf(floor));
        for (; i < batch.count && nextFloor() === floor; i++)
          frames.push(peaksOf(batch.powers, i * batch.stride, maxima));
      }
    return frames;
  };
}

/** The frame's bins start at `offset`. */
type PeakPicker = (powers: Float32Array, offset: number, maxima: Maxima) => PeakFrame;

function peakPicker({ band, framing, hzPerBin, amplitudeScale }: BandSurvey, faintest: number): PeakPicker {
  const { window, fftSize, bins } = framing;
  const levelScale = 4 / (fftSize * sum(window.map((value) => value * value)));
  const firstBin = Math.max(1, Math.round(band.lowHz / hzPerBin));
  const endBin = Math.min(bins - 1, Math.round(band.highHz / hzPerBin) + 1);
  const leastPower = (faintest / amplitudeScale) ** 2;
  return (powers, offset, { scan, bins: found, sums }) => {
    const count = scan(offset);
    if (count === 0 || sums[1] < leastPower) return NO_PEAKS;
    const peaks: Peak[] = [];
    for (let i = 0; i < count; i++) {
      const bin = found[i];
      if (powers[offset + bin] < FAINTEST_PEAK * sums[1] || bin < firstBin || bin >= endBin) continue;
      const peak = interpolatePeak(powers, bin, offset);
      peaks.push({ hz: peak.bin * hzPerBin, amplitude: Math.sqrt(peak.power) * amplitudeScale });
    }
    if (peaks.length === 0) return NO_PEAKS;
    return { tones: tonesOf(peaks, band.lowestImpliedHz), level: Math.sqrt(sums[0] * levelScale) };
  };
}
