// A segment in; one or more out. An echo or a codec can fill the dip between two notes, so a segment is also parted
// where a little of a dip is left and the contour turns: it falls, and then sets off on a sweep.

import { largest, smallest } from '../../statistics.js';
import { cents, powerToDb } from '../../units.js';
import { SMOOTHING_FRAMES } from './joining.js';
import { cut, type Segment, STEP_CENTS } from './segments.js';

/** Each of two notes that an echo has run together lasts at least this long. */
const SHORTEST_HALF_FRAMES = 60;
const TURN_REACH_FRAMES = 65;
/** At their meeting the pitch has fallen at least this far from both, and far from one. */
const [LEAST_TURN_CENTS, SURE_TURN_CENTS] = [30, 350];
/** The dip and the turn count together, at this rate, and must come to this much. */
const [CENTS_PER_DB, LEAST_PARTING_DB] = [15, 7];

/** The more that can fill a dip, the less of one need be left. */
const LEAST_DIP_DB = { clean: 3, echoing: 1, distorted: 0 };

function smoothed(values: number[], weights: number[], reach: number): number[] {
  return values.map((_, i) => {
    let [total, weight] = [0, 0];
    for (let k = Math.max(0, i - reach); k <= Math.min(values.length - 1, i + reach); k++) {
      total += weights[k] * values[k];
      weight += weights[k];
    }
    return total / weight;
  });
}

export function partAtTurns(segment: Segment): Segment[] {
  const { pitchHz, amplitude } = segment;
  const loud = largest(amplitude) / 3;
  const isRough =
    amplitude.filter((value, i) => value > loud && value < 0.85 * segment.level[i]).length > SMOOTHING_FRAMES;
  if (pitchHz.length < 2 * SHORTEST_HALF_FRAMES) return [segment];
  const leastDip = LEAST_DIP_DB[segment.isEchoing ? 'echoing' : isRough ? 'distorted' : 'clean'];
  const powers = amplitude.map((value) => value * value);
  const pitches = smoothed(
    pitchHz.map((hz) => cents(hz, 1)),
    amplitude,
    SMOOTHING_FRAMES,
  );
  const levels = smoothed(
    powers,
    powers.map(() => 1),
    SMOOTHING_FRAMES,
  ).map(powerToDb);
  const sides = (values: number[], i: number): number[] =>
    [values.slice(Math.max(0, i - TURN_REACH_FRAMES), i + 1), values.slice(i, i + TURN_REACH_FRAMES)].map(
      (side) => largest(side) - values[i],
    );
  const evidence = pitches.map((_, i) => {
    if (i < SHORTEST_HALF_FRAMES || i > pitches.length - SHORTEST_HALF_FRAMES) return 0;
    const [turn, dip] = [sides(pitches, i), smallest(sides(levels, i))];
    if (smallest(turn) < LEAST_TURN_CENTS || largest(turn) < SURE_TURN_CENTS || dip < leastDip) return 0;
    return dip + Math.min(smallest(turn), 2 * STEP_CENTS) / CENTS_PER_DB;
  });
  const best = largest(evidence);
  return best < LEAST_PARTING_DB ? [segment] : cut(segment, [evidence.indexOf(best)]).flatMap(partAtTurns);
}
