// A signal and its background in; each frame's strongest spectral peaks out.

import { memoized } from '../../memo.js';
import type { Signal } from '../../signal.js';
import { sum } from '../../statistics.js';
import { dbToPower } from '../../units.js';
import { interpolatePeak } from '../frames.js';
import { quickPowers } from '../quick-frames.js';
import type { BandSurvey } from './survey.js';

export interface Peak {
  hz: number;
  amplitude: number;
}

export interface PeakFrame {
  /** The strongest first. None where nothing stands above the background. */
  peaks: Peak[];
  /** The amplitude of one tone with as much power as everything that stands above the background. */
  level: number;
}

const PEAKS_KEPT = 4;
/** Hann's side lobes are 31 dB down, and a peak that faint never leads. */
const FAINTEST_PEAK = dbToPower(-25);

/** The spectral peaks of frames centred at 0, 1, 2… hops. */
export function* peakFrames(signal: Signal, survey: BandSurvey): Generator<PeakFrame> {
  const { band, framing, hzPerBin, amplitudeScale } = survey;
  const { window, fftSize, bins } = framing;
  const levelScale = 4 / (fftSize * sum(window.map((value) => value * value)));
  const thresholdsOf = memoized((floor: Float64Array) => floor.map((power) => power * dbToPower(band.thresholdDb)));
  let frame = 0;
  const firstBin = Math.max(1, Math.round(band.lowHz / hzPerBin));
  const endBin = Math.min(bins - 1, Math.round(band.highHz / hzPerBin) + 1);
  // The level takes in the skirts of a tone at the band's very edge.
  const firstLevelBin = Math.max(1, firstBin - 2);
  const hop = band.hopSeconds * signal.rate;

  for (const power of quickPowers(signal, framing, {
    first: -window.length / 2,
    hop,
    count: Math.ceil(signal.length / hop) + 1,
  })) {
    const thresholds = thresholdsOf(survey.floorAt(frame++ * band.hopSeconds));
    let total = 0;
    let strongest = 0;
    for (let bin = firstLevelBin; bin < bins; bin++) {
      if (power[bin] <= thresholds[bin]) continue;
      total += power[bin];
      if (power[bin] > strongest) strongest = power[bin];
    }
    const peaks: Peak[] = [];
    for (let bin = firstBin; strongest > 0 && bin < endBin; bin++) {
      const value = power[bin];
      if (
        value <= thresholds[bin] ||
        value < FAINTEST_PEAK * strongest ||
        value <= power[bin - 1] ||
        value < power[bin + 1]
      )
        continue;
      const peak = interpolatePeak(power, bin);
      peaks.push({ hz: peak.bin * hzPerBin, amplitude: Math.sqrt(peak.power) * amplitudeScale });
    }
    yield { peaks: strongestWithFundamental(peaks), level: Math.sqrt(total * levelScale) };
  }
}

/** A narrow pulse's harmonics are all about as strong, so the lowest peak is kept even where others outrank it. */
function strongestWithFundamental(peaks: Peak[]): Peak[] {
  if (peaks.length < 2) return peaks;
  const kept = peaks.toSorted((a, b) => b.amplitude - a.amplitude).slice(0, PEAKS_KEPT);
  return kept.includes(peaks[0]) ? kept : [...kept, peaks[0]];
}
