// A note of the song and a proposed onset in; the ways that it may have been played from there out.
// Each has a log posterior: the matched filter's log-likelihood, and the log of the prior that a board plays it so.

import { type Placement, phaseLaw } from '../../analysis/tone.js';
import { memoized } from '../../memo.js';
import type { Signal } from '../../signal.js';
import { cheapest, fitPolynomial, mean, polynomialAt } from '../../statistics.js';
import { cents } from '../../units.js';
import type { Shape } from '../reference.js';
import { type Detections, edgeSlack, heardEndNear, stretchHeard } from './detections.js';
import { type Hypothesis, isTrackable, type Match, matchNote, WHOLE_NOTE, windowsOf } from './matched-filter.js';

/** The prior probability of each thing that can go wrong with a note, beside its being right. */
export const LOG_PRIOR = {
  stretched: Math.log(0.1),
  resized: Math.log(0.02),
  detuned: Math.log(0.003),
  replaced: Math.log(0.001),
  missing: Math.log(0.0003),
  wrongGap: Math.log(0.02),
  otherSound: Math.log(0.2),
  /** The note finder hears no end where the song has one. */
  unheardEnd: Math.log(0.002),
};

export interface Candidate extends Hypothesis, Match {
  logPosterior: number;
  /** Where the note lies if it was played as written after all. */
  asWritten: Placement;
  /** Whether a heard note ends, or the pitch jumps, where this one ends. */
  endsAtEdge: boolean;
  /** Whether it stops short in the middle of a sound, and leaves the rest of that to be explained. */
  isCut: boolean;
  /** Whether its contour is plainly there, and explains nearly as much as any other could. */
  isRecognised: boolean;
}

/** Gives the candidates for a note at an onset. Without `mayBeFaulty`, only the one that is played as written. */
export type Proposer = (shape: Shape, onset: number, mayBeFaulty: boolean) => Candidate[];

/** A stretch this small may be a healthy clock. */
export const NEARLY_NATURAL = 0.025;
const [LEAST_RATIO, MOST_RATIO] = [0.2, 4];
/** Three times too high is no clock's doing: it is the third harmonic of codes that wrap. */
const LEAST_STRETCH = 0.45;
const RESIZES_TRIED = 3;
/** A contour that explains this much needs no search. */
export const CLEAN_SHARE = 0.9;
/** With this much of its contour there, a sound is that note. */
export const RECOGNISED_PRESENCE = 0.7;
/** Even in a room, the right contour explains this much of what the note finder's own does. */
export const RIVAL_SHARE = 0.75;
/** An echo, a codec or a wrap hides an attack, so that an onset is heard late more often than early. */
const SHIFTS = Array.from({ length: 19 }, (_, i) => (i - 12) * 0.002);
/** The scale of the Laplace prior on an onset's error. */
const ONSET_SECONDS = 0.005;
/** A later start and more stretch partly cancel, so the climb also moves along that ridge. */
const MOVES = [
  [1, 0],
  [0, 1],
  [1, -1],
].flatMap(([start, stretch]) => [1, -1].map((sign) => [0.001 * sign * start, 0.005 * sign * stretch]));
const MOST_MOVES = 6;
/** A contour that is copied from the capture fits by construction, and the more so where it follows echoes and noise. */
const OCCAM_FACTOR = { clean: -0.15 * WHOLE_NOTE, perUnexplainedShare: -0.7 * WHOLE_NOTE };
/** The scale of the prior on a wrong contour's distance from the right one, and the most that distance can cost. */
const DETUNING_CENTS = 200;
const MOST_DETUNING = 5;

type Scored = Hypothesis & Match & { logPosterior: number };

/** The likeliest start and stretch near a guess: a scan along time, and then a climb. */
function searchNear(capture: Signal, shape: Shape, onset: number, seeds: number[]): Scored {
  const at = (startSeconds: number, stretch: number): Scored => {
    const hypothesis = {
      startSeconds,
      endSeconds: startSeconds + shape.seconds * stretch,
      pace: stretch,
      lowered: stretch,
    };
    const match = matchNote(capture, shape, hypothesis);
    return {
      ...hypothesis,
      ...match,
      logPosterior: match.logLikelihood - Math.abs(startSeconds - onset) / ONSET_SECONDS,
    };
  };
  const likeliest = (some: Scored[]): Scored => cheapest(some, ({ logPosterior }) => -logPosterior);
  let best = likeliest(seeds.map((stretch) => at(onset, stretch)));
  if (best.share > CLEAN_SHARE) return best;
  best = likeliest(SHIFTS.map((shift) => at(onset + shift, best.pace)));
  if (best.logLikelihood < -WHOLE_NOTE / 4) return at(onset, seeds[0]);
  for (const size of [1.5, 0.5]) {
    for (let move = 0; move < MOST_MOVES; move++) {
      const { startSeconds, pace } = best;
      const next = likeliest(
        MOVES.map(([later, slower]) => at(startSeconds + size * later, pace * (1 + size * slower))),
      );
      if (next.logPosterior <= best.logPosterior) break;
      best = next;
    }
  }
  return best;
}

/** The note with the contour that the note finder heard in place of its own. */
function detuned(
  capture: Signal,
  detections: Detections,
  shape: Shape,
  hypothesis: Hypothesis,
): Scored & { ownShare: number } {
  const { startSeconds, pace } = hypothesis;
  const heardHz = (seconds: number): number =>
    detections.pitchAt(startSeconds + seconds * pace) ?? shape.pitchHz(seconds);
  const law = phaseLaw(heardHz, shape.seconds, capture.rate);
  const { logLikelihood, share } = matchNote(capture, shape, { ...hypothesis, lowered: 1 }, law);
  const times = windowsOf(shape).map((window) => window.startSeconds);
  const [heard, written] = [times.map(heardHz), times.map((seconds) => shape.pitchHz(seconds))];
  const distanceFrom = (pitches: number[]): number =>
    mean(pitches.map((hz, i) => Math.abs(cents(heard[i], Math.max(1, hz)))));
  // A wrong constant moves or scales a contour, and keeps its shape.
  const line = fitPolynomial(written, heard, 1);
  const distance = distanceFrom(written.map((hz) => polynomialAt(line, hz))) + distanceFrom(written) / 3;
  const logPrior = LOG_PRIOR.detuned - Math.min(MOST_DETUNING, distance / DETUNING_CENTS);
  return {
    ...hypothesis,
    ...matchNote(capture, shape, hypothesis),
    ownShare: share,
    logPosterior:
      logLikelihood * Math.min(1, pace) +
      OCCAM_FACTOR.clean +
      (1 - share) * OCCAM_FACTOR.perUnexplainedShare +
      logPrior,
  };
}

function withPrior(scored: Scored, logPrior: number): Scored {
  return { ...scored, logPosterior: scored.logPosterior + logPrior };
}

function asWritten(capture: Signal, detections: Detections, shape: Shape, onset: number): Scored {
  const heard = stretchHeard(detections, shape, onset);
  const found = searchNear(capture, shape, onset, Math.abs(heard - 1) < NEARLY_NATURAL ? [1, heard] : [1]);
  return withPrior(found, Math.abs(found.pace - 1) < NEARLY_NATURAL ? 0 : LOG_PRIOR.stretched);
}

function withFaults(capture: Signal, detections: Detections, shape: Shape, onset: number, written: Scored): Scored[] {
  const lasting = (startSeconds: number, endSeconds: number, pace: number, lowered: number): Scored => {
    const hypothesis = { startSeconds, endSeconds, pace, lowered };
    const match = matchNote(capture, shape, hypothesis);
    return { ...hypothesis, ...match, logPosterior: match.logLikelihood };
  };
  const naturalEnd = onset + shape.seconds;
  const found: Scored[] = [
    detuned(capture, detections, shape, { startSeconds: onset, endSeconds: naturalEnd, pace: 1, lowered: 1 }),
  ];
  const stretch = stretchHeard(detections, shape, onset);
  if (Math.abs(stretch - 1) >= NEARLY_NATURAL && stretch > LEAST_STRETCH && stretch < MOST_RATIO)
    found.push(withPrior(searchNear(capture, shape, onset, [stretch]), LOG_PRIOR.stretched));

  const shorter = detections.endsBetween(onset + LEAST_RATIO * shape.seconds, naturalEnd).slice(-RESIZES_TRIED);
  // A note that plainly ends on time does not swallow the next one.
  const longer = (
    heardEndNear(detections, shape, naturalEnd)
      ? []
      : detections.endsBetween(naturalEnd, onset + MOST_RATIO * shape.seconds).slice(0, 1)
  )
    // Nor does it swallow its own double, which an echo may have joined to it.
    .filter(
      (end) =>
        end < naturalEnd + 0.8 * shape.seconds ||
        asWritten(capture, detections, shape, written.endSeconds).presence < RECOGNISED_PRESENCE,
    );
  for (const end of [...shorter, ...longer]) {
    const ratio = (end - onset) / shape.seconds;
    const resized = LOG_PRIOR.resized - Math.abs(Math.log(ratio));
    // The formula may be cut off or run on, or it may follow the new length.
    found.push(
      withPrior(
        lasting(written.startSeconds, end, written.pace, written.lowered),
        resized + written.logPosterior - written.logLikelihood,
      ),
      withPrior(lasting(onset, end, 1, 1), resized),
      withPrior(lasting(onset, end, ratio, 1), resized),
      withPrior(
        detuned(capture, detections, shape, { startSeconds: onset, endSeconds: end, pace: ratio, lowered: 1 }),
        resized,
      ),
    );
    if (ratio < LEAST_STRETCH) continue;
    // At a wrong tick rate the formula may be stretched too, or have been written for the true one.
    found.push(
      withPrior(lasting(onset, end, ratio, ratio), LOG_PRIOR.stretched),
      withPrior(lasting(onset, end, 1, ratio), resized),
    );
  }
  return found;
}

export function proposerFor(capture: Signal, detections: Detections): Proposer {
  const known = memoized((_shape: Shape) => new Map<number, { written: Candidate; all?: Candidate[] }>());
  return (shape, onset, mayBeFaulty) => {
    const complete = (scored: Scored, { startSeconds, pace: stretch } = scored): Candidate => {
      const edge = heardEndNear(detections, shape, scored.endSeconds);
      // A wrong pitch can pass for a slight stretch. The next note must not start from that mistake.
      const endSeconds =
        (scored.share > CLEAN_SHARE || !isTrackable(shape)) && Math.abs(scored.pace - 1) < NEARLY_NATURAL / 2
          ? scored.endSeconds
          : (edge ?? scored.endSeconds);
      // A pitch alone cannot tell a stretch from a transposition, so a stretch must show in the note's end.
      const doubt = edge === undefined && Math.abs(scored.lowered - 1) >= NEARLY_NATURAL ? LOG_PRIOR.unheardEnd : 0;
      const rest = detections.notes[detections.indexFrom(endSeconds + edgeSlack(shape))];
      const isCut =
        endSeconds < scored.startSeconds + shape.seconds * scored.pace - edgeSlack(shape) &&
        rest?.startSeconds < endSeconds - edgeSlack(shape);
      return {
        ...withPrior(scored, doubt),
        isCut,
        asWritten: { startSeconds, stretch },
        isRecognised:
          scored.presence > RECOGNISED_PRESENCE &&
          (scored.share > RIVAL_SHARE ||
            scored.share > RIVAL_SHARE * detuned(capture, detections, shape, scored).ownShare),
        endSeconds,
        endsAtEdge: edge !== undefined,
      };
    };
    // Onsets within half a millisecond are one.
    const key = Math.round(onset * 2000);
    const found = known(shape).get(key) ?? { written: complete(asWritten(capture, detections, shape, onset)) };
    known(shape).set(key, found);
    const { written } = found;
    if (!mayBeFaulty || (written.share > CLEAN_SHARE && written.endsAtEdge)) return [written];
    found.all ??= [
      written,
      ...withFaults(capture, detections, shape, onset, written)
        .filter(({ logPosterior }) => logPosterior > LOG_PRIOR.missing)
        .map((scored) => complete(scored, written)),
    ];
    return found.all;
  };
}
