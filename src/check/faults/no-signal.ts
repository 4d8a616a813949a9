import { lengthOf } from '../../pitch-track.js';
import { counted } from '../../units.js';
import { RECOGNISED_PRESENCE } from '../locate/hypotheses.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import type { Diagnosis, Fault } from './fault.js';

const NEAR_LENGTH = 0.04;

/** A faulty note still has its contour or its length. Another sound has neither, except by chance. */
export function resemblesItsNote(note: PlayedNote, { detections, stretch = 1, recording }: Evidence): boolean {
  const seconds = note.shape.seconds * stretch;
  const heard = detections.notes[detections.indexFrom(note.startSeconds + seconds / 2)];
  const hasLength =
    heard &&
    [heard.startSeconds - note.startSeconds, lengthOf(heard) - seconds].every(
      (error) => Math.abs(error) < NEAR_LENGTH * seconds * (recording.isRough ? 2 : 1),
    );
  // A pooled stretch may be another repeat's.
  const isFollowed = note.ownStretch !== undefined && (!note.pooled || note.hypothesis.presence > RECOGNISED_PRESENCE);
  return hasLength || note.hypothesis.isRecognised || isFollowed;
}

export const noSignal: Fault = {
  code: 'no-signal',
  hides: 'all',
  find(evidence): Diagnosis | undefined {
    const { detections, played, steps } = evidence;
    if (detections.notes.length === 0) {
      return {
        message:
          'no tone stands above the noise. Check the wiring, the input and --channel, and that the board played while recording.',
      };
    }
    if (steps.some((step) => step.kind === 'replaced') || played.some((note) => resemblesItsNote(note, evidence)))
      return undefined;
    return {
      message: `the capture holds ${counted(detections.notes.length, 'other sound')}, and none is a note of this song. Check that --against names the song that the board plays.`,
    };
  },
};
