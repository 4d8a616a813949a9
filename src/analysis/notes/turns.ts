// Parts notes that have run together. An echo or a codec can fill the dip between two notes, so a segment is also parted
// where a little of a dip is left and the contour turns: it falls, and then sets off on a sweep.

import { largest, smallest, tabulate } from '../../statistics.js';
import { cents, dbToAmplitude, powerToDb } from '../../units.js';
import { SMOOTHING_FRAMES } from './joining.js';
import { cut, NEAR_FRAMES, type Segment, STEP_CENTS } from './segments.js';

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
  return tabulate(values.length, (i) => {
    let total = 0;
    let weight = 0;
    for (let k = Math.max(0, i - reach), end = Math.min(values.length - 1, i + reach); k <= end; k++) {
      total += weights[k] * values[k];
      weight += weights[k];
    }
    return total / weight;
  });
}

/** How far the values rise over the one at `frame`, within reach of it on one side. */
function riseFrom(values: number[], frame: number, side: -1 | 1): number {
  const end = Math.min(values.length, frame + (side > 0 ? TURN_REACH_FRAMES : 0));
  let top = values[frame];
  for (let i = Math.max(0, frame - (side < 0 ? TURN_REACH_FRAMES : 0)); i < end; i++)
    if (values[i] > top) top = values[i];
  return top - values[frame];
}

export function partAtTurns(segment: Segment): Segment[] {
  const { pitchHz, amplitude } = segment;
  const { length } = pitchHz;
  if (length < 2 * SHORTEST_HALF_FRAMES || cents(largest(pitchHz), smallest(pitchHz)) < SURE_TURN_CENTS)
    return [segment];
  const loud = largest(amplitude) / 3;
  const isRough =
    amplitude.filter((value, i) => value > loud && value < 0.85 * segment.level[i]).length > SMOOTHING_FRAMES;
  const leastDip = LEAST_DIP_DB[segment.isEchoing ? 'echoing' : isRough ? 'distorted' : 'clean'];
  const pitches = smoothed(
    tabulate(length, (i) => cents(pitchHz[i], 1)),
    amplitude,
    SMOOTHING_FRAMES,
  );
  const powers = smoothed(
    tabulate(length, (i) => amplitude[i] ** 2),
    tabulate(length, () => 1),
    SMOOTHING_FRAMES,
  );
  const levels = tabulate(length, (i) => powerToDb(powers[i]));
  const evidence = tabulate(length, (i) => {
    if (i < SHORTEST_HALF_FRAMES || i > length - SHORTEST_HALF_FRAMES) return 0;
    const turns = [riseFrom(pitches, i, -1), riseFrom(pitches, i, 1)];
    const turn = Math.min(turns[0], turns[1]);
    if (turn < LEAST_TURN_CENTS || Math.max(turns[0], turns[1]) < SURE_TURN_CENTS) return 0;
    const dip = Math.min(riseFrom(levels, i, -1), riseFrom(levels, i, 1));
    return dip < leastDip ? 0 : dip + Math.min(turn, 2 * STEP_CENTS) / CENTS_PER_DB;
  });
  const best = largest(evidence);
  return best < LEAST_PARTING_DB ? [segment] : cut(segment, [evidence.indexOf(best)]).flatMap(partAtTurns);
}

/** The window fills the dip between two ramps of 2 ms up to this. A board holds its level within the other. */
const [NOTCH, FLAT] = [dbToAmplitude(-3), dbToAmplitude(-1)];
const SHOULDER_FRAMES = [3 * NEAR_FRAMES, SHORTEST_HALF_FRAMES / 2];

/** Parts a board's note from its repeat, where short ramps leave only a notch in a flat level, at the foot of both contours. */
export function partAtNotches(segment: Segment): Segment[] {
  const [{ level, pitchHz }, [near, far]] = [segment, SHOULDER_FRAMES];
  const notches = [];
  for (let i = SHORTEST_HALF_FRAMES; i < level.length - SHORTEST_HALF_FRAMES; i++) {
    if (level[i] > NOTCH * level[i + near] || level[i] >= level[i - 1] || level[i] > level[i + 1]) continue;
    const shoulders = [...level.slice(i - far, i - near), ...level.slice(i + near, i + far)];
    const turn = Math.min(cents(pitchHz[i - far], pitchHz[i - near]), cents(pitchHz[i + far], pitchHz[i + near]));
    if (smallest(shoulders) < FLAT * largest(shoulders) || turn < LEAST_TURN_CENTS) continue;
    notches.push(i);
    i += near;
  }
  return cut(segment, notches);
}
