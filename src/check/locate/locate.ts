// A capture and the song's notes in; an account of every note, and of the other sounds among them, out.

import { memoized } from '../../memo.js';
import type { Span } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import { largest, median, quantile, smallest } from '../../statistics.js';
import { dbToAmplitude } from '../../units.js';
import { type ExpectedNote, endOf, kindOf, type Reference, type Shape } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import { alignSong, type Step } from './align.js';
import type { Detections } from './detections.js';
import { type Candidate, type Proposer, proposerFor } from './hypotheses.js';
import { nameSound, type Sound, transcribe } from './transcribe.js';

const MOST_SHAPES_TRIED = 24;
/** Fingers leave pauses up to about this long within one performance. */
export const HAND_PAUSE_SECONDS = 1.5;
/** A sound this much fainter than the song's notes is an echo or someone else's, whatever it resembles. */
const FAINT_SHARE = 0.3;

/** No speaker's slope puts one of the song's notes further under another than this. */
const SOFTEST_KIND = dbToAmplitude(-26);

type Placed = Extract<Step, { hypothesis: Candidate }>;

/** Sounds are named with their faults too, since a doubled note may be cut short. Such a name needs this much behind it. */
const LIKELY_PRESENCE = 0.4;

/** `faintest` is a share of the reference's own level. */
function extra({ startSeconds, endSeconds, peak, like }: Sound, faintest: number): Step & { kind: 'extra' } {
  const isFaint = peak < faintest * (like?.shape.peak ?? 1);
  const isLikely = like && !isFaint && like.candidate.presence > LIKELY_PRESENCE;
  return { kind: 'extra', startSeconds, endSeconds, peak, isFaint, like: isLikely ? like.shape : undefined };
}

function kindsOf(expected: ExpectedNote[]): Shape[] {
  const kinds = new Map(expected.map(({ shape }) => [kindOf(shape), shape]));
  return [...kinds.values()];
}

/** The song's notes in whatever order the capture plays them. */
function inAnyOrder(detections: Detections, propose: Proposer, shapes: Shape[], expected: ExpectedNote[]): Step[] {
  const whole = { startSeconds: -Infinity, endSeconds: Infinity };
  const sounds = [...transcribe(detections, (onset) => nameSound(propose, shapes, onset, true), whole)];
  const usualGain = (some: Sound[]): number =>
    quantile(
      some.flatMap(({ like, peak }) => (like?.candidate.isRecognised ? [peak / like.shape.peak] : [])),
      0.75,
    ) || 0;
  const loud = usualGain(sounds);
  // A small speaker plays a low note much more softly than a high one, so each kind is measured against its own.
  const faintestOf = memoized((shape: Shape) => {
    const own = usualGain(sounds.filter(({ like }) => like?.shape === shape));
    return FAINT_SHARE * (own > SOFTEST_KIND * loud ? Math.min(own, loud) : loud);
  });
  let number = 0;
  return sounds.map((sound): Step => {
    if (!sound.like || sound.peak < faintestOf(sound.like.shape) * sound.like.shape.peak)
      return extra(sound, FAINT_SHARE * loud);
    const { shape, candidate } = sound.like;
    const { startSeconds } = expected.find((note) => note.shape === shape) as ExpectedNote;
    return { kind: 'played', expected: { number: ++number, startSeconds, shape }, hypothesis: candidate };
  });
}

export function locateSong(
  capture: Signal,
  detections: Detections,
  reference: Reference,
  expected: ExpectedNote[],
  { anyGaps, anyOrder }: Tolerances,
): Step[] {
  if (detections.notes.length === 0) return [];
  const propose = proposerFor(capture, detections);
  const shapes = kindsOf(expected).slice(0, anyOrder ? undefined : MOST_SHAPES_TRIED);
  if (anyOrder) return inAnyOrder(detections, propose, shapes, expected);

  const aligned = alignSong(detections, propose, expected, shapes, anyGaps);
  const placed = aligned.filter((step): step is Placed => 'hypothesis' in step);
  if (placed.length === 0) return aligned;
  const gainOf = ({ hypothesis, expected: { shape } }: Placed): number =>
    (detections.notes[detections.indexFrom((hypothesis.startSeconds + hypothesis.endSeconds) / 2)]?.peak ?? 0) /
    shape.peak;
  const faintest = FAINT_SHARE * median(placed.map(gainOf));
  const shortest = 0.6 * smallest(shapes.map((shape) => shape.seconds));
  const extrasIn = (startSeconds: number, endSeconds: number, mayBeFaulty = false): (Step & Span)[] =>
    [
      ...transcribe(
        detections,
        (onset) => nameSound(propose, shapes, onset, mayBeFaulty && endSeconds - onset > shortest),
        { startSeconds, endSeconds },
      ),
    ].map((sound) => extra(sound, faintest));

  // Other sounds in a long take are no fault. Notes that carry the song on, after a pause like its own, are.
  const lastCue = reference.cues[reference.cues.length - 1];
  const rests = expected.map(
    (note, i) => (expected[i + 1]?.startSeconds ?? lastCue.startSeconds + lastCue.seconds) - endOf(note),
  );
  const longestPause = Math.max(anyGaps ? HAND_PAUSE_SECONDS : 0, 1.5 * largest(rests) + 0.05);
  const reach = longestPause + 4 * largest(shapes.map((shape) => shape.seconds));
  const bordering = (edge: number, outward: number): Step[] => {
    const sounds = (outward > 0 ? extrasIn(edge, edge + reach) : extrasIn(edge - reach, edge).reverse()).filter(
      (step) => step.kind === 'extra' && step.like,
    );
    const pauseBefore = (i: number): number =>
      outward > 0
        ? sounds[i].startSeconds - (sounds[i - 1]?.endSeconds ?? edge)
        : (sounds[i - 1]?.startSeconds ?? edge) - sounds[i].endSeconds;
    const apart = sounds.findIndex((_, i) => pauseBefore(i) > longestPause);
    return sounds.slice(0, apart < 0 ? undefined : apart);
  };

  const restBefore = (step: Placed): number => rests[aligned.indexOf(step) - 1];
  let cursor: number | undefined;
  const steps = aligned.flatMap((step): Step[] => {
    if (!('hypothesis' in step)) return [step];
    const { startSeconds, endSeconds } = step.hypothesis;
    const before =
      cursor === undefined
        ? bordering(startSeconds, -1).reverse()
        : extrasIn(cursor, startSeconds, Math.abs(startSeconds - cursor - restBefore(step)) > shortest);
    cursor = endSeconds;
    return [...before, step];
  });
  return [...steps, ...bordering(cursor as number, 1)];
}
