// What a room's many paths do to a tone: they ripple its level, and turn its phase differently in each narrow band.

import { cosineOf, sineOf } from '../../analysis/cosines.js';
import type { ToneBlocks } from '../../analysis/tone.js';
import { median, tabulate } from '../../statistics.js';

/** The level is compared with the mean of those this many blocks to either side, which is slower than an echo beats. */
const RIPPLE_REACH = 6;
/** A speaker and the surfaces near it keep a sweep's phase only over this span of pitch. Noise must not fill a span by chance. */
export const [COHERENCE_HZ, FEWEST_BAND_BLOCKS] = [400, 8];
/** Less ripple than this shows that a note has come through no room. */
export const STEADY_RIPPLE = 0.025;
/** More ripple than this shows that a note has come by several paths. */
export const MULTIPATH_RIPPLE = 0.08;

/** The usual departure of levels from the line through their neighbours. Corners and clicks are too few to count. */
export function rippleOf(levels: ArrayLike<number>): number {
  const reach = Math.min(RIPPLE_REACH, Math.floor(levels.length / 12) + 1);
  const departures: number[] = [];
  for (let k = reach; k < levels.length - reach; k++)
    departures.push(Math.abs(1 - (levels[k - reach] + levels[k + reach]) / 2 / levels[k]));
  return Math.min(1, median(departures) || 0);
}

/** Cuts a note into runs that each span no more than a speaker's coherence bandwidth, and gives each run's end. */
export function bandEnds(pitchHz: ArrayLike<number>): number[] {
  const ends: number[] = [];
  for (let k = 0, from = 0; k < pitchHz.length; k++)
    if (Math.abs(pitchHz[k] - pitchHz[from]) > COHERENCE_HZ && k - from >= FEWEST_BAND_BLOCKS) {
      ends.push(k);
      from = k;
    }
  return [...ends, pitchHz.length];
}

/** Each block's phase ahead of the guide, in cycles. Whole turns are counted from the mean of its band, or of its neighbours. */
export function cyclesAhead({ pitchHz, amplitude, ahead }: ToneBlocks, isCoherent: boolean, ripple: number): number[] {
  const nearest = (cycles: number, to: number): number => cycles - Math.round(cycles - to);
  const counted: number[] = [];
  let centre = 0;
  for (const end of isCoherent ? bandEnds(pitchHz) : tabulate(ahead.length, (k) => k + 1)) {
    const from = counted.length;
    centre = nearest(meanPhase(ahead, amplitude, Math.max(0, from - 1), Math.min(ahead.length, end + 1)), centre);
    // Echoes turn each band's phase at random, so there the turns from one band to the next are the guide's.
    const turned = isCoherent && ripple > MULTIPATH_RIPPLE ? centre : 0;
    for (let k = from; k < end; k++) counted.push(nearest(ahead[k], centre) - turned);
  }
  return counted;
}

/** The phase of the weighted sum of a run of phasors, in cycles. */
export function meanPhase(cycles: ArrayLike<number>, weights: ArrayLike<number>, from: number, to: number): number {
  let real = 0;
  let imaginary = 0;
  for (let k = from; k < to; k++) {
    real += weights[k] * cosineOf(cycles[k]);
    imaginary += weights[k] * sineOf(cycles[k]);
  }
  return Math.atan2(imaginary, real) / (2 * Math.PI);
}

/** Takes each band's own weighted mean away from its values. */
export function centreBands(values: number[], ends: number[], weights?: number[]): number[] {
  let from = 0;
  for (const end of ends) {
    let total = 0;
    let weight = 0;
    for (let k = from; k < end; k++) {
      total += (weights ? weights[k] : 1) * values[k];
      weight += weights ? weights[k] : 1;
    }
    for (; from < end; from++) values[from] -= total / weight;
  }
  return values;
}
