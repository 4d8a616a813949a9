// Finds an envelope's true start and end and its two ramps, by a line through each ramp.

import type { Ramps } from '../pitch-track.js';
import { fitPolynomial, largest, tabulate } from '../statistics.js';

interface Edge {
  foot: number;
  seconds: number;
}

/** A ramp is timed where it passes these shares of its height: clear of the noise below and of the corner above. */
const TIMED_SHARES = [0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85];
/** A first look stays under the corner even where a filter has tilted the sustain. */
const FIRST_LOOK_SHARE = 0.65;
/** The corner is where the envelope has fallen this far under the ramp's line. */
const CORNER_SHARE = 0.88;
/** What is left of a neighbour, or of a click, lies within this many points of the outside. */
const OUTER_POINTS = 6;

/**
 * Times the ramps of an envelope given at `times`. Each ramp's line is followed down to zero,
 * so the ends do not depend on a threshold or on the noise.
 */
export function measureRamps(times: number[], envelope: number[]): Ramps {
  const attack = risingEdge(times, envelope);
  const decay = risingEdge(tabulate(times.length, (i) => -times[i]).reverse(), envelope.slice().reverse());
  const [startSeconds, endSeconds] = [attack.foot, Math.max(attack.foot, -decay.foot)];
  const squeeze = Math.min(1, (endSeconds - startSeconds) / (attack.seconds + decay.seconds) || 0);
  return { startSeconds, endSeconds, attackSeconds: attack.seconds * squeeze, decaySeconds: decay.seconds * squeeze };
}

function risingEdge(times: number[], envelope: number[]): Edge {
  const half = Math.ceil(envelope.length / 2);
  const top = largest(envelope.slice(0, half));
  let outside = 0;
  for (let i = 1; i < Math.min(OUTER_POINTS, half / 2); i++)
    if (envelope[i] < Math.min(envelope[outside], top / 2)) outside = i;
  const step = (times[outside + 1] ?? times[outside]) - times[outside];

  const crossing = (level: number): number => {
    const after = envelope.findIndex((value, i) => i >= outside && value >= level);
    if (after <= outside) return times[outside] - step / 2;
    return (
      times[after] -
      ((times[after] - times[after - 1]) * (envelope[after] - level)) / (envelope[after] - envelope[after - 1])
    );
  };
  const lineUpTo = (height: number): Edge => {
    const [foot, seconds] = fitPolynomial(
      TIMED_SHARES,
      tabulate(TIMED_SHARES.length, (i) => crossing(TIMED_SHARES[i] * height)),
      1,
    );
    return { foot, seconds: Math.max(0, seconds) };
  };

  const lower = lineUpTo(FIRST_LOOK_SHARE * top);
  const lineAt = (time: number): number => (FIRST_LOOK_SHARE * top * (time - lower.foot)) / lower.seconds;
  const corner = envelope.findIndex(
    (value, i) => times[i] > lower.foot + lower.seconds + step && value < CORNER_SHARE * lineAt(times[i]),
  );
  const height = corner < 0 ? top : Math.max(FIRST_LOOK_SHARE * top, largest(envelope.slice(outside, corner + 1)));
  const { foot, seconds } = lineUpTo(height);

  // Sampling the envelope turns even a step into a ramp about one and a half points long.
  const unblurred = Math.min(seconds, Math.max(0, 2 * (seconds - 1.5 * step)));
  // A ramp that starts from a cliff would reach zero well outside the note.
  const start = Math.max(foot + (seconds - unblurred) / 2, crossing(0.03 * height) - 0.03 * seconds - step / 2);
  return { foot: start, seconds: Math.max(0, foot + (seconds + unblurred) / 2 - start) };
}
