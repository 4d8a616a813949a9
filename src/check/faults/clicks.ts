import { edgesOf } from '../measure/edges.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import { type Diagnosis, perName } from './fault.js';

/** A ramp that measures shorter than this is the blur of a step. */
export const NO_RAMP_SECONDS = 0.0015;
/** A ramp that stops at this share of the peak, and then drops, clicks too. */
const CLIFF = 0.3;
const EDGE_SECONDS = 0.02;

/** The envelope's fault where any ramp will do that does not click. */
export function findClicks(evidence: Evidence, unexplained: PlayedNote[]): Diagnosis | undefined {
  const clicksOf = (note: PlayedNote): ('attack' | 'decay')[] =>
    (['attack', 'decay'] as const).filter((ramp) => {
      const { seconds, outerLevel, outerSeconds } = edgesOf(evidence)(note)[ramp];
      return seconds < NO_RAMP_SECONDS || outerLevel > CLIFF + (2 * outerSeconds) / seconds;
    });
  const notes = unexplained.filter((note) => clicksOf(note).length > 0);
  if (notes.length === 0) return undefined;
  const text = perName(
    evidence,
    notes,
    (subject, group) => `${subject} has no ${[...new Set(group.flatMap(clicksOf))].sort().join(' and no ')}`,
  );
  const spans = notes.flatMap(({ startSeconds, endSeconds }, i) =>
    clicksOf(notes[i]).map((ramp) =>
      ramp === 'attack'
        ? { startSeconds, endSeconds: startSeconds + EDGE_SECONDS }
        : { startSeconds: endSeconds - EDGE_SECONDS, endSeconds },
    ),
  );
  return {
    notes,
    spans,
    message: `${text}. An abrupt edge clicks. Ramp the amplitude from and to zero, over 2 ms or more.`,
  };
}
