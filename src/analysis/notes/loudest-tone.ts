// A first pass over a few frames, which finds how loud the song is. Whatever is far fainter need not be followed.

import { type Signal, secondsOf } from '../../signal.js';
import { largest, median, sum } from '../../statistics.js';
import { powersOfEach } from '../quick-frames.js';
import type { BandSurvey } from './survey.js';

const [BURSTS_PER_SECOND, MOST_BURSTS] = [4, 256];
/** A tone must last through most of this many windows in a row, as a click or a knock does not. */
const BURST_FRAMES = 7;
/** A sine has about half of its power in its strongest bin, and noise has a twentieth. */
const TONAL_SHARE = 0.2;
/** Hum and wind are no measure of the song, and lie under this. */
const LOWEST_HZ = 900;

/** The amplitude of the loudest lasting tone in the frames that it samples. It is 0 if they hold none. */
export function loudestTone(signal: Signal, { band, framing, hzPerBin, amplitudeScale }: BandSurvey): number {
  const [firstBin, endBin] = [Math.max(band.lowHz, LOWEST_HZ), band.highHz].map((hz) => Math.round(hz / hzPerBin));
  const tonePowerOf = (frame: Float32Array): number => {
    const powers = frame.subarray(firstBin, endBin);
    return largest(powers) > TONAL_SHARE * sum(powers) ? largest(powers) : 0;
  };
  const bursts = Math.min(MOST_BURSTS, Math.ceil(BURSTS_PER_SECOND * secondsOf(signal)));
  const held = Array.from({ length: bursts }, (_, burst) => {
    const range = { first: (burst * signal.length) / bursts, hop: framing.window.length, count: BURST_FRAMES };
    return median(powersOfEach(signal, framing, range).map(tonePowerOf));
  });
  return Math.sqrt(largest(held)) * amplitudeScale;
}
