// What a room's many paths do to a tone: they ripple its level, and turn its phase differently in each narrow band.

import { cosineOf, sineOf } from '../../analysis/cosines.js';
import type { ToneBlock } from '../../analysis/tone.js';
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
export function bandEnds(blocks: { pitchHz: number }[]): number[] {
  const ends: number[] = [];
  for (let k = 0, from = 0; k < blocks.length; k++)
    if (Math.abs(blocks[k].pitchHz - blocks[from].pitchHz) > COHERENCE_HZ && k - from >= FEWEST_BAND_BLOCKS) {
      ends.push(k);
      from = k;
    }
  return [...ends, blocks.length];
}

/** Each block's phase ahead of the guide, in cycles. Whole turns are counted from the mean of its band, or of its neighbours. */
export function cyclesAhead(blocks: ToneBlock[], isCoherent: boolean, ripple: number): number[] {
  const nearest = (cycles: number, to: number): number => cycles - Math.round(cycles - to);
  const cyclesOf = (k: number): number => blocks[k].phase / (2 * Math.PI);
  const ahead: number[] = [];
  let centre = 0;
  for (const end of isCoherent ? bandEnds(blocks) : tabulate(blocks.length, (k) => k + 1)) {
    let real = 0;
    let imaginary = 0;
    for (let k = Math.max(0, ahead.length - 1); k <= end && k < blocks.length; k++) {
      real += blocks[k].amplitude * cosineOf(cyclesOf(k));
      imaginary += blocks[k].amplitude * sineOf(cyclesOf(k));
    }
    centre = nearest(Math.atan2(imaginary, real) / (2 * Math.PI), centre);
    // Echoes turn each band's phase at random, so there the turns from one band to the next are the guide's.
    const turned = isCoherent && ripple > MULTIPATH_RIPPLE ? centre : 0;
    for (let k = ahead.length; k < end; k++) ahead.push(nearest(cyclesOf(k), centre) - turned);
  }
  return ahead;
}
