// A note of the song and a start time in; the ways that it may have been played from there out, each with a cost.

import { cheapest } from '../../statistics.js';
import type { Shape } from '../reference.js';
import { type Detections, type Hypothesis, misfitOf, stretchHeard } from './detections.js';

/** A way that a note may have been played from a given start, and how unlikely it is. A healthy note costs 0. */
export interface CostedHypothesis extends Hypothesis {
  cost: number;
  misfit: number;
  /** Whether a heard note ends, or the pitch jumps, where this hypothesis ends. */
  endsAtEdge: boolean;
}

/** Each fault costs less than calling the note missing. A wholly wrong pitch costs more than the wrong note does. */
const COST = { wrongPitch: 0.38, silent: 0.4, swallowed: 0.4, stretched: 0.1, resized: 0.25, unseenStretch: 0.25 };
/** A stretch this small may be a healthy clock seen through the tracker's error. */
const NEARLY_NATURAL = 0.025;
const HEALTHY_STRETCH = 0.012;
const [LEAST_RATIO, MOST_RATIO] = [0.2, 4];
/** Three times too high is no clock's doing: it is the third harmonic of codes that wrap. */
const LEAST_STRETCH = 0.45;
const RESIZES_TRIED = 4;

/** How near to a heard edge a supposed one must be, given the blur of the tracker's window at that pitch. */
export function edgeSlack(shape: Shape): number {
  return 0.004 + 4 / Math.max(100, Math.min(shape.pitchHz(0), shape.pitchHz(shape.seconds)));
}

/** The heard end that is nearest to a supposed one, if any is near enough. */
export function heardEndNear(detections: Detections, shape: Shape, seconds: number): number | undefined {
  const slack = edgeSlack(shape);
  return cheapest(detections.endsBetween(seconds - slack, seconds + slack), (end) => Math.abs(end - seconds));
}

/** A wrong pitch is likeliest in a note that plainly has the right length, and least likely beside another fault. */
function pitchDoubt(otherCost: number, endsAtEdge: boolean): number {
  if (otherCost >= COST.resized) return 3;
  return endsAtEdge && otherCost < COST.stretched ? 1 : 1.5;
}

export function hypothesesFor(detections: Detections, shape: Shape, startSeconds: number): CostedHypothesis[] {
  const edgeNear = (seconds: number): number | undefined => heardEndNear(detections, shape, seconds);
  const hypotheses: CostedHypothesis[] = [];
  const add = (seconds: number, pace: number, lowered: number, cost: number): void => {
    const hypothesis = { startSeconds, endSeconds: startSeconds + seconds, pace, lowered };
    const { misfit, silent } = misfitOf(detections, shape, hypothesis);
    const endsAtEdge = edgeNear(hypothesis.endSeconds) !== undefined;
    const pitchCost = COST.wrongPitch * misfit * pitchDoubt(cost, endsAtEdge);
    // A note that is too long may not take in other notes for nothing. One of the right length may well be in pieces.
    const pieces =
      detections.indexFrom(hypothesis.endSeconds - edgeSlack(shape)) -
      detections.indexFrom(startSeconds + edgeSlack(shape));
    const swallowing = cost >= COST.stretched ? COST.swallowed * pieces : 0;
    // A wrong pitch can pass for a slight stretch. The next note must not start from that mistake.
    if (endsAtEdge && (misfit > 0 || Math.abs(lowered - 1) > HEALTHY_STRETCH))
      hypothesis.endSeconds = edgeNear(hypothesis.endSeconds) as number;
    if (silent < 0.6)
      hypotheses.push({
        ...hypothesis,
        misfit,
        endsAtEdge,
        cost: cost + pitchCost + swallowing + COST.silent * silent,
      });
  };

  const stretch = stretchHeard(detections, shape, startSeconds);
  if (Math.abs(stretch - 1) < NEARLY_NATURAL) add(shape.seconds * stretch, stretch, stretch, 0);
  else if (stretch > LEAST_STRETCH && stretch < MOST_RATIO) {
    const isSeen = edgeNear(startSeconds + shape.seconds * stretch) !== undefined;
    add(shape.seconds * stretch, stretch, stretch, COST.stretched + (isSeen ? 0 : COST.unseenStretch));
  }
  if (hypotheses[0]?.cost === 0 && hypotheses[0].endsAtEdge) return hypotheses;
  add(shape.seconds, 1, 1, 0.01);

  const naturalEnd = startSeconds + shape.seconds;
  const shorter = detections.endsBetween(startSeconds + LEAST_RATIO * shape.seconds, naturalEnd).slice(-RESIZES_TRIED);
  // A note that plainly ends on time does not swallow the next one.
  const longer = edgeNear(naturalEnd)
    ? []
    : detections.endsBetween(naturalEnd, startSeconds + MOST_RATIO * shape.seconds).slice(0, 1);
  for (const end of [...shorter, ...longer]) {
    const ratio = (end - startSeconds) / shape.seconds;
    // The formula may be cut off or run on, or it may follow the new length.
    const cost = COST.resized + 0.1 * Math.abs(Math.log(ratio));
    for (const pace of [1, ratio]) add(end - startSeconds, pace, 1, cost);
    if (ratio > LEAST_STRETCH) add(end - startSeconds, ratio, ratio, COST.stretched + 0.01);
  }
  return hypotheses;
}
