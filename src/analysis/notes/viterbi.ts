// Each frame's peaks in; one of each out, by Viterbi's algorithm: the strongest path that does not leap without cause.

import { clamp, largest } from '../../statistics.js';
import { amplitudeToDb, cents } from '../../units.js';
import { MOST_PEAKS, type Peak, type PeakFrame } from './peaks.js';

/** The path may move this far in a frame for nothing: as fast as a cardinal's down-sweep. */
const FREE_GLIDE_CENTS = 50;
const GLIDE_DB_PER_CENT = 0.25;
/** A leap must win this many decibels, summed over frames, so that an echo's flicker does not draw the path away. */
const LEAP_DB = 35;
/** A tone counts as this much stronger where the strongest one is its harmonic. */
const FUNDAMENTAL_BONUS_DB = 7;
function scoreOf(peak: Peak, strongest: Peak): number {
  const multiple = strongest.hz / peak.hz;
  const isFundamental = multiple > 1.5 && Math.abs(multiple - Math.round(multiple)) < 0.06;
  return (
    amplitudeToDb(peak.amplitude / strongest.amplitude) +
    (isFundamental ? FUNDAMENTAL_BONUS_DB + Math.min(2, multiple / 4) : 0)
  );
}

export function smoothestPath(frames: PeakFrame[]): Peak[] {
  if (frames.every(({ peaks }) => peaks.length === 1)) return frames.map(({ peaks }) => peaks[0]);
  const cameFrom = new Uint8Array(MOST_PEAKS * frames.length);
  // The best total and the pitch in cents at each peak, of this frame and the one before by turns.
  const [totals, pitches] = [new Float64Array(2 * MOST_PEAKS), new Float64Array(2 * MOST_PEAKS)];
  let here = 0;
  for (let i = 0; i < frames.length; i++) {
    const { peaks } = frames[i];
    const earlier = here;
    const choices = i > 0 ? frames[i - 1].peaks.length : 0;
    here = MOST_PEAKS - earlier;
    for (let k = 0; k < peaks.length; k++) {
      const pitch = cents(peaks[k].hz, 1);
      let best = i === 0 ? 0 : -Infinity;
      for (let j = 0; j < choices; j++) {
        const leap = Math.abs(pitch - pitches[earlier + j]) - FREE_GLIDE_CENTS;
        const total = totals[earlier + j] - clamp(leap * GLIDE_DB_PER_CENT, 0, LEAP_DB);
        if (total <= best) continue;
        cameFrom[MOST_PEAKS * i + k] = j;
        best = total;
      }
      pitches[here + k] = pitch;
      totals[here + k] = k === 0 ? best : best + scoreOf(peaks[k], peaks[0]);
    }
  }
  const last = totals.subarray(here, here + frames[frames.length - 1].peaks.length);
  const path: Peak[] = [];
  for (let i = frames.length - 1, k = last.indexOf(largest(last)); i >= 0; k = cameFrom[MOST_PEAKS * i-- + k])
    path.push(frames[i].peaks[k]);
  return path.reverse();
}
