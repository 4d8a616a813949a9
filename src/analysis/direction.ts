import type { Contour } from '../pitch-track.js';
import { largest, smallest } from '../statistics.js';
import { cents } from '../units.js';

export type Direction = 'up' | 'down' | 'arch' | 'dip' | 'flat';

/** A note that moves less than a semitone has no direction. */
const FLAT_CENTS = 100;
/** It sweeps if it ends at least this share of its range away from where it began. */
const SWEEP_SHARE = 0.7;

export function directionOf({ pitchHz }: Contour): Direction {
  const [first, last, top, bottom] = [pitchHz[0], pitchHz[pitchHz.length - 1], largest(pitchHz), smallest(pitchHz)];
  if (cents(top, bottom) < FLAT_CENTS) return 'flat';
  if (Math.abs(last - first) > SWEEP_SHARE * (top - bottom)) return last > first ? 'up' : 'down';
  return top - Math.max(first, last) > Math.min(first, last) - bottom ? 'arch' : 'dip';
}
