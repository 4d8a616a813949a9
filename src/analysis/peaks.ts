import type { Signal } from '../signal.js';
import { sum } from '../statistics.js';
import { dbToPower } from '../units.js';
import { type Background, measureBackground } from './background.js';
import { type Framing, framePowers, interpolatePeak, nextPowerOfTwo } from './frames.js';
import { makeWindow } from './windows.js';

/** A range of pitch, with a window long enough to resolve its lowest. */
export interface Band {
  lowHz: number;
  highHz: number;
  windowSeconds: number;
  hopSeconds: number;
  /** How far above the noise's mean a peak must stand. Noise alone passes 13 dB in one bin of 500 million. */
  thresholdDb: number;
}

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

export interface BandSurvey {
  band: Band;
  framing: Framing;
  hzPerBin: number;
  background: Background;
}

const PEAKS_KEPT = 4;
/** Hann's side lobes are 31 dB down, and a peak that faint never leads. */
const FAINTEST_PEAK = dbToPower(-25);
/** Below a 24-bit converter's last bit. */
const FAINTEST_AMPLITUDE = 1e-7;
/** Hum's harmonics fade out by here. */
const HUM_REACH_HZ = 900;

export function surveyBand(signal: Signal, band: Band): BandSurvey {
  const window = makeWindow('hann', Math.max(8, Math.round(band.windowSeconds * signal.rate)));
  const fftSize = nextPowerOfTwo(1.25 * window.length);
  const hzPerBin = signal.rate / fftSize;
  // The noise at a bin is judged from up to twice its frequency.
  const bins = Math.min(fftSize / 2, Math.ceil(Math.max(band.highHz, Math.min(2 * band.highHz, 4000)) / hzPerBin)) + 1;
  const framing = { window, fftSize, bins, detrend: 'weighted' } as const;
  return { band, framing, hzPerBin, background: measureBackground(signal, framing) };
}

/** The spectral peaks of frames centred at 0, 1, 2… hops. */
export function* peakFrames(
  signal: Signal,
  { band, framing, hzPerBin, background }: BandSurvey,
  hum: boolean,
): Generator<PeakFrame> {
  const { window, fftSize, bins } = framing;
  const amplitudeScale = 2 / sum(window);
  const levelScale = 4 / (fftSize * sum(window.map((value) => value * value)));
  const thresholds = background.noise.map((noise, bin) => {
    const floor = hum && bin * hzPerBin < HUM_REACH_HZ ? Math.max(noise, background.steady[bin]) : noise;
    return Math.max(floor * dbToPower(band.thresholdDb), (FAINTEST_AMPLITUDE / amplitudeScale) ** 2);
  });
  const firstBin = Math.max(1, Math.round(band.lowHz / hzPerBin));
  const endBin = Math.min(bins - 1, Math.round(band.highHz / hzPerBin) + 1);
  // The level takes in the skirts of a tone at the band's very edge.
  const firstLevelBin = Math.max(1, firstBin - 2);
  const hop = band.hopSeconds * signal.rate;

  for (const power of framePowers(signal, framing, {
    first: -window.length / 2,
    hop,
    count: Math.ceil(signal.length / hop) + 1,
  })) {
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
