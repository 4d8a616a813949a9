import { lengthOf } from '../../pitch-track.js';
import { secondsOf } from '../../signal.js';
import { groupBy, median } from '../../statistics.js';
import { type Evidence, isFaithful } from '../measure/evidence.js';
import { type Pause, pausesOf } from '../measure/pauses.js';
import type { Shape } from '../reference.js';
import { clauses, type Diagnosis, type Fault, inSamples, perName } from './fault.js';

/** No echo, codec or dropout moves a note by this much. */
const GROSS_SECONDS = 0.06;

/** An edge cannot be placed more finely than a cycle or two of its tone. */
function allowance({ tolerances }: Evidence, ...shapes: Shape[]): number {
  const lowest = Math.min(...shapes.flatMap((shape) => [shape.pitchHz(0), shape.pitchHz(shape.seconds)]));
  return Math.max(tolerances.timeSeconds, 2 / Math.max(45, lowest));
}

export const noteDuration: Fault = {
  code: 'duration',
  find(evidence, unexplained): Diagnosis | undefined {
    const { stretch = 1, reference, capture } = evidence;
    // With no note to show the clock, it may be anywhere in its range.
    const clockShare = evidence.stretch || reference.isRules ? 0 : evidence.tolerances.clockPpm / 1e6;
    // The rules' lengths are in true seconds, unless the clock itself is at fault.
    const clock =
      reference.isRules && Math.abs(stretch - 1) < Math.min(0.05, evidence.tolerances.clockPpm / 1e6) ? 1 : stretch;
    const notes = unexplained.filter(
      (note) =>
        Math.abs(lengthOf(note) - note.shape.seconds * clock) >
        allowance(evidence, note.shape) + clockShare * note.shape.seconds,
    );
    if (notes.length === 0) return undefined;
    const lengths = perName(evidence, notes, (subject, group) => {
      const heard = median(group.map(lengthOf)) / clock;
      return `${subject} lasts about ${inSamples(reference, heard, 10)}, not ${inSamples(reference, group[0].shape.seconds)}`;
    });
    const isCutOff = notes.every((note) => note.startSeconds < 0.005 || note.endSeconds > secondsOf(capture) - 0.005);
    return {
      notes,
      message: `${lengths}. ${isCutOff ? 'The recording may have cut it off: record with a margin.' : 'Check the count that ends the note in the ISR.'}`,
    };
  },
};

export const restDuration: Fault = {
  code: 'duration',
  find(evidence, unexplained): Diagnosis | undefined {
    const { reference, tolerances, spliced } = evidence;
    if (tolerances.anyGaps) return undefined;
    const clock = evidence.stretch ?? 1;
    const sound = new Set(unexplained);
    const isWrong = (pause: Pause): boolean => {
      // The edges of a note that is wrong in another way are less sure.
      const doubt = evidence.stretch && sound.has(pause.before) && sound.has(pause.after) ? 1 : 3;
      if (doubt > 1 && lengthOf(pause) < 0) return false;
      const allowed =
        doubt * allowance(evidence, pause.before.shape, pause.after.shape) +
        (doubt - 1) * 0.005 * pause.expectedSeconds;
      return Math.abs(lengthOf(pause) - pause.expectedSeconds * clock) > allowed;
    };
    const isGross = (pause: Pause): boolean =>
      Math.abs(lengthOf(pause) - pause.expectedSeconds * clock) > GROSS_SECONDS;
    const pauses = pausesOf(evidence).filter(({ before, after }) => !(spliced.has(before) && spliced.has(after)));
    const kinds = groupBy(
      pauses,
      (pause) => `${pause.before.shape.name} ${pause.after.shape.name} ${pause.expectedSeconds.toFixed(4)}`,
    )
      // A recorder can move one note's edge, but not most of its repeats alike.
      .flatMap((kind) =>
        kind.filter(isWrong).length > (isFaithful(evidence) || kind.some(isGross) ? 0 : kind.length / 2)
          ? [kind.filter(isWrong)]
          : [],
      );
    const spans = kinds.flat();
    if (spans.length === 0) return undefined;
    const lengths = kinds.map((group) => {
      const [{ before, after, expectedSeconds }] = group;
      const heard = median(group.map(lengthOf)) / clock;
      if (heard < 0)
        return `${after.shape.name} starts about ${inSamples(reference, expectedSeconds - heard, 10)} too soon after ${before.shape.name}`;
      return `the silence between ${before.shape.name} and ${after.shape.name} lasts about ${inSamples(reference, heard, 10)}, not ${inSamples(reference, Math.abs(expectedSeconds))}`;
    });
    return {
      spans,
      message: `${clauses(lengths)}. Check the silence's length, or use --any-gaps if the keys were pressed by hand.`,
    };
  },
};
