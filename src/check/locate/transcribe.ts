// Part of a capture and the song's kinds of note in; the sounds there out, each named if it is one of those notes.

import type { Span } from '../../pitch-track.js';
import { cheapest, largest } from '../../statistics.js';
import type { Shape } from '../reference.js';
import type { Detections } from './detections.js';
import { type Candidate, CLEAN_SHARE, LOG_PRIOR, type Proposer } from './hypotheses.js';
import { windowsOf } from './matched-filter.js';

/** A sound, and the note that best explains it, if any does. */
export interface Sound extends Span {
  peak: number;
  like?: { shape: Shape; candidate: Candidate };
}

/** Less than this much of a heard note, left over past a cursor, is only the blur of its end. */
export const LEFTOVER_SECONDS = 0.009;

/** The next heard onsets from a cursor. Where the note finder has run two notes together, the cursor is the first. */
export function onsetsFrom(detections: Detections, cursor: number, count: number): (Span & { peak: number })[] {
  const first = detections.indexFrom(cursor + LEFTOVER_SECONDS);
  return detections.notes.slice(first, first + count).map(({ startSeconds, endSeconds, peak }) => ({
    startSeconds: startSeconds > cursor - LEFTOVER_SECONDS ? startSeconds : cursor,
    endSeconds,
    peak,
  }));
}

/** A note that opens above the capture's band is first heard some way in. */
export function unheardOpening(shape: Shape): number {
  return shape.usable[0] ? 0 : (windowsOf(shape)[0]?.startSeconds ?? 0);
}

function posteriorOf({ shape, candidate }: NonNullable<Sound['like']>): number {
  const hasEnd = candidate.endsAtEdge || !shape.usable[shape.usable.length - 1];
  return candidate.logPosterior + (hasEnd && !candidate.isCut ? 0 : LOG_PRIOR.unheardEnd);
}

/** The likeliest note at an onset: one that is played as written or, with `mayBeFaulty`, one that is not. */
export function nameSound(propose: Proposer, shapes: Shape[], onset: number, mayBeFaulty: boolean): Sound['like'] {
  // An echo can join a note to the next, which must not pass for one note of twice the length.
  const swallowsNote = ({ seconds }: Shape, { startSeconds, endSeconds, pace }: Candidate): boolean =>
    endSeconds > startSeconds + seconds * (pace + 0.5) &&
    shapes.some((next) => propose(next, startSeconds + seconds * pace, false)[0].isRecognised);
  const likeliest = (withFaults: boolean): Sound['like'] =>
    cheapest(
      shapes.flatMap((shape) =>
        propose(shape, onset - unheardOpening(shape), withFaults)
          .filter((candidate) => !swallowsNote(shape, candidate))
          .map((candidate) => ({ shape, candidate })),
      ),
      (like) => -posteriorOf(like),
    );
  const written = likeliest(false);
  const isRecognised = written?.candidate.isRecognised;
  if (!mayBeFaulty || (isRecognised && written.candidate.endsAtEdge && written.candidate.share > CLEAN_SHARE))
    return isRecognised ? written : undefined;
  const best = likeliest(true);
  return best && posteriorOf(best) > LOG_PRIOR.missing ? best : undefined;
}

/** Names the sounds that start between two times, from left to right. */
export function* transcribe(
  detections: Detections,
  name: (onset: number) => Sound['like'],
  { startSeconds: from, endSeconds: to }: Span,
): Generator<Sound> {
  for (let cursor = from; ; ) {
    const [sound, next] = onsetsFrom(detections, cursor, 2);
    if (!sound || sound.startSeconds > to - LEFTOVER_SECONDS) return;
    const like = name(sound.startSeconds);
    const { startSeconds = 0, endSeconds = 0 } = like?.candidate ?? {};
    // A scrap of another sound must not claim the note that starts just after it.
    const rival = next && next.startSeconds < endSeconds - 2 * LEFTOVER_SECONDS ? name(next.startSeconds) : undefined;
    const overlap = Math.max(cursor - startSeconds, endSeconds - to);
    if (like && overlap < (endSeconds - startSeconds) / 4 && !(rival && posteriorOf(rival) > posteriorOf(like))) {
      const parts = detections.notes.slice(
        detections.indexFrom(sound.startSeconds),
        detections.indexFrom(endSeconds - LEFTOVER_SECONDS) + 1,
      );
      const peak = largest(
        [sound, ...parts.filter((part) => part.startSeconds < endSeconds - LEFTOVER_SECONDS)].map((part) => part.peak),
      );
      yield { startSeconds, endSeconds, peak, like };
      cursor = Math.max(endSeconds, sound.startSeconds + LEFTOVER_SECONDS);
    } else {
      yield sound;
      cursor = sound.endSeconds;
    }
  }
}
