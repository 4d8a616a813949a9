import { lengthOf } from '../../pitch-track.js';
import { counted } from '../../units.js';
import type { Evidence, PlayedNote } from '../check/evidence.js';
import type { Diagnosis, Fault } from './fault.js';

const NEAR_MISFIT = 0.1;
const NEAR_LENGTH = 0.04;

/** A faulty note still has its contour or its length. Another sound has neither, except by chance. */
export function resemblesItsNote(note: PlayedNote, { hearing, stretch = 1 }: Evidence): boolean {
  const seconds = note.shape.seconds * stretch;
  const heard = hearing.notes[hearing.indexFrom(note.startSeconds + seconds / 2)];
  const hasLength =
    heard &&
    [heard.startSeconds - note.startSeconds, lengthOf(heard) - seconds].every(
      (error) => Math.abs(error) < NEAR_LENGTH * seconds,
    );
  return hasLength || note.guess.misfit < NEAR_MISFIT || note.ownStretch !== undefined;
}

export const noSignal: Fault = {
  code: 'no-signal',
  hides: 'all',
  find(evidence): Diagnosis | undefined {
    const { hearing, played, steps } = evidence;
    if (hearing.notes.length === 0) {
      return {
        message:
          'no tone stands above the noise. Check the wiring, the input and --channel, and that the board played while recording.',
      };
    }
    if (steps.some((step) => step.kind === 'replaced') || played.some((note) => resemblesItsNote(note, evidence)))
      return undefined;
    return {
      message: `the capture holds ${counted(hearing.notes.length, 'other sound')}, and none is a note of this song. Check that --against names the song that the board plays.`,
    };
  },
};
