// The located notes of a rough recording in; their clock, lengths and contours out, pooled over each note's repeats.
// Firmware plays a note the same way every time, so the repeats that came through best speak for the rest.

import { lengthOf } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import { groupBy, largest, median, smallest } from '../../statistics.js';
import { cents } from '../../units.js';
import type { Step } from '../locate/align.js';
import type { Detections } from '../locate/detections.js';
import { RECOGNISED_PRESENCE } from '../locate/hypotheses.js';
import { matchNote } from '../locate/matched-filter.js';
import { endOf, kindOf } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import type { Measures, PlayedNote, Pooled } from './played-note.js';
import { clockOf, isPlayedAt, lateness, periodsOf, stretchOf } from './pooled-clock.js';
import {
  agreeing,
  bestOf,
  fitKind,
  LEAST_COHERENCE,
  NEW_PITCH_CENTS,
  PLAIN_COHERENCE,
  type Repeat,
} from './repeats.js';

/** Between repeats of one note a room's delays cancel, so that the song's period is known to this. */
const PERIOD_SECONDS = 0.004;
/** One note's edge can be this far out, under an echo or after a noise suppressor. */
const ROUGH_EDGE_SECONDS = 0.015;

/** Whether a heard end that is far from the due one is the note's doing, and not an echo's or a fade's. */
function isTrueEnd(
  capture: Signal,
  detections: Detections,
  {
    step: {
      expected: { shape },
      hypothesis,
    },
    fit,
  }: Repeat,
): boolean {
  if (fit.coherence < LEAST_COHERENCE) return hypothesis.presence > RECOGNISED_PRESENCE;
  const { startSeconds, stretch } = fit;
  const whole = { startSeconds, endSeconds: startSeconds + shape.seconds * stretch, pace: stretch, lowered: stretch };
  // A small speaker or a dull room loses the top of a sweep, little by little, just as if it ended there.
  const isAtTop = shape.pitchHz(shape.seconds) > 1.2 * shape.pitchHz(0);
  if (hypothesis.endSeconds < whole.endSeconds && isAtTop && fit.coherence < PLAIN_COHERENCE) return false;
  if (hypothesis.endSeconds < whole.endSeconds)
    return (
      matchNote(capture, shape, whole).logLikelihood <
      matchNote(capture, shape, { ...whole, endSeconds: hypothesis.endSeconds }).logLikelihood - 1
    );
  const pitches = shape.blocks.map((block) => block.pitchHz / stretch);
  const heard = detections.pitchAt((whole.endSeconds + hypothesis.endSeconds) / 2) ?? Number.NaN;
  return cents(heard, largest(pitches)) > NEW_PITCH_CENTS || cents(smallest(pitches), heard) > NEW_PITCH_CENTS;
}

/** How much longer than it should be a kind of note lasts. The next note's start tells best. */
function overhangOf(capture: Signal, detections: Detections, kind: Repeat[], clock: number, allowed: number): number {
  const { seconds } = kind[0].step.expected.shape;
  const heardOf = ({ step, fit }: Repeat): number => step.hypothesis.endSeconds - fit.startSeconds - seconds * clock;
  const heard = median(kind.map(heardOf));
  const spaced = median(kind.flatMap((repeat) => (repeat.next ? [lateness(repeat, repeat.next, clock)] : [])));
  const stretched = seconds * ((stretchOf(kind) ?? clock) - clock);
  // Where the song keeps its period, a lower pitch is no overrun unless the note is plainly longer too.
  const least = allowed > ROUGH_EDGE_SECONDS ? allowed : allowed / 2;
  const isNearer = (measured: number, supposed: number): boolean => Math.abs(measured - supposed) < Math.abs(measured);
  // A wrong contour can pass for a stretched one that starts early. With no tempo to go by, the heard start must agree.
  const span = median(kind.map(({ step }) => lengthOf(step.hypothesis))) - seconds * clock;
  const isLonger = isNearer(heard, stretched) && (!Number.isNaN(spaced) || isNearer(span, stretched));
  if (Math.abs(stretched) > least && !isPlayedAt(kind, clock) && (isNearer(spaced, stretched) || isLonger))
    return stretched;
  if (Math.abs(spaced) > allowed) {
    const runsOn = kind.some(
      ({ step, next }) => next && next.step.expected.startSeconds - endOf(step.expected) < ROUGH_EDGE_SECONDS,
    );
    return runsOn || isNearer(heard, spaced) ? spaced : 0;
  }
  const sure = kind.filter(
    (repeat) =>
      Math.abs(heardOf(repeat)) > Math.min(allowed, ROUGH_EDGE_SECONDS) && isTrueEnd(capture, detections, repeat),
  );
  return sure.length > kind.length / 2 && Math.abs(heard) > allowed ? heard : 0;
}

function contourOf(detections: Detections, kind: Repeat[], clock: number): Pooled {
  const { shape } = kind[0].step.expected;
  const closer = kind.flatMap((repeat) => repeat.closer ?? []);
  if (closer.length === 0 && isPlayedAt(kind, clock)) return { isFollowed: true, pitchHz: shape.pitchHz };
  const fits = bestOf(closer.length > 0 ? closer : kind.map(({ fit }) => fit), (fit) => fit);
  const fitted = (seconds: number): number =>
    median(
      fits.map(
        ({ pitchHz, stretch }) => (pitchHz(Math.min(shape.seconds, (seconds * clock) / stretch)) * clock) / stretch,
      ),
    );
  if (fits.length > 0) return { isFollowed: true, pitchHz: fitted };
  const pitchHz = (seconds: number): number | undefined => {
    const heard = kind.flatMap(({ fit }) => detections.pitchAt(fit.startSeconds + seconds * clock) ?? []);
    return agreeing(heard).length > kind.length / 2 ? median(heard) * clock : undefined;
  };
  return { isFollowed: false, pitchHz };
}

/** Its tolerances are the user's, widened to what this recording can show. */
export function measurePooled(
  capture: Signal,
  detections: Detections,
  steps: Step[],
  tolerances: Tolerances,
): Measures & { tolerances: Tolerances } {
  const kinds = groupBy(
    steps.filter((step) => step.kind === 'played'),
    ({ expected }) => kindOf(expected.shape),
  ).map((kind) => fitKind(capture, kind));
  const ofStep = new Map<Step, Repeat>(kinds.flat().map((repeat) => [repeat.step, repeat]));
  const notes = steps.filter((step) => step.kind !== 'extra' || step.like);
  for (const [i, step] of tolerances.anyGaps ? [] : notes.entries())
    if (ofStep.has(step)) (ofStep.get(step) as Repeat).next = ofStep.get(notes[i + 1]);
  const { stretch, precision } = clockOf(kinds, tolerances);
  const clock = stretch ?? 1;
  const period = Math.abs(median(periodsOf(kinds).map(([from, to]) => lateness(from, to, clock))));
  const roughness =
    period < PERIOD_SECONDS ? 2 * ROUGH_EDGE_SECONDS : Math.min(ROUGH_EDGE_SECONDS, 0.4 * period || Infinity);
  const timeSeconds = Math.max(tolerances.timeSeconds, roughness);

  const played = kinds.flatMap((kind) => {
    const overhang = overhangOf(capture, detections, kind, clock, timeSeconds);
    const pooled = contourOf(detections, kind, clock);
    const ownStretch = isPlayedAt(kind, clock) ? clock : stretchOf(kind);
    return kind.map(({ step: { expected, hypothesis }, fit: { startSeconds } }): PlayedNote => {
      const { shape } = expected;
      const endSeconds = startSeconds + shape.seconds * clock + overhang;
      return {
        expected,
        shape,
        hypothesis,
        startSeconds,
        endSeconds,
        ownStretch,
        pooled,
        blocks: () => [],
        levels: () => [],
        gain: 1,
      };
    });
  });
  return {
    played: played.sort((a, b) => a.startSeconds - b.startSeconds),
    stretch,
    response: () => 1,
    tolerances: { ...tolerances, timeSeconds, clockPpm: tolerances.clockPpm + 1e6 * precision },
  };
}
