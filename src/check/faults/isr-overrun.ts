import { lengthOf } from '../../pitch-track.js';
import { median } from '../../statistics.js';
import { cents } from '../../units.js';
import type { PlayedNote } from '../measure/evidence.js';
import { clauses, type Diagnosis, type Fault, perName } from './fault.js';

export const isrOverrun: Fault = {
  code: 'isr-overrun',
  find(evidence, unexplained): Diagnosis | undefined {
    const { reference, tolerances, played } = evidence;
    // Where every note overruns, none shows the clock, and it is taken as true.
    const clock = evidence.stretch ?? 1;
    const slowingOf = ({ ownStretch, hypothesis }: PlayedNote): number =>
      (ownStretch ?? (hypothesis.misfit === 0 ? hypothesis.lowered : clock)) / clock;
    const notes = unexplained.filter((note) => {
      const lengthRatio = lengthOf(note) / (note.shape.seconds * clock);
      const slowing = slowingOf(note);
      // A length is measured only to a cycle or so. Short of that, nothing tells this from a wrong pitch.
      const extraCycles = (slowing - 1) * note.shape.seconds * note.shape.pitchHz(note.shape.seconds);
      return (
        cents(slowing, 1) > tolerances.pitchCents &&
        extraCycles > 1.5 &&
        Math.abs(lengthRatio - slowing) < (slowing - 1) / 3
      );
    });
    if (notes.length === 0) return undefined;

    const slowed = perName(evidence, notes, (subject, group) => {
      const slowing = median(group.map(slowingOf));
      const { program } = reference;
      const modelCycles = program?.voices.get(group[0].shape.name)?.tickCycles ?? 0;
      const cost = program
        ? `, so its ISR needs about ${Math.round(modelCycles * slowing)} cycles and has ${program.periodCycles}`
        : '';
      return `${subject} runs ${slowing.toFixed(2)} times too long and too low${cost}`;
    });
    const slowedNames = new Set(notes.map((note) => note.shape.name));
    const rightNames = [...new Set(played.map((note) => note.shape.name))].filter((name) => !slowedNames.has(name));
    const contrast =
      rightNames.length > 0
        ? ` The timer is right, since ${clauses(rightNames, ', ')} keep${rightNames.length === 1 ? 's' : ''} time.`
        : '';
    return {
      notes,
      message: `${slowed}.${contrast} Use a table of increments, or a cheaper formula in both the ISR and the song.`,
    };
  },
};
