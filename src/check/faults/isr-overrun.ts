import { lengthOf } from '../../pitch-track.js';
import { median } from '../../statistics.js';
import { cents } from '../../units.js';
import { CLEAN_SHARE } from '../locate/hypotheses.js';
import { type Pause, pausesOf } from '../measure/pauses.js';
import type { PlayedNote } from '../measure/played-note.js';
import { clauses, type Diagnosis, type Fault, perName } from './fault.js';

export const isrOverrun: Fault = {
  code: 'isr-overrun',
  find(evidence, unexplained): Diagnosis | undefined {
    const { reference, tolerances, played } = evidence;
    // Where every note overruns, none shows the clock, and it is taken as true.
    const clock = evidence.stretch ?? 1;
    const slowingOf = ({ ownStretch, hypothesis }: PlayedNote): number =>
      (ownStretch ?? (hypothesis.share > CLEAN_SHARE ? hypothesis.lowered : clock)) / clock;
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
    const rightNames = [
      ...new Set(
        played.filter((note) => Math.abs((note.ownStretch ?? 0) / clock - 1) < 0.01).map((note) => note.shape.name),
      ),
    ].filter((name) => !slowedNames.has(name));
    const contrast =
      rightNames.length > 0
        ? ` The timer is right, since ${clauses(rightNames, ', ')} keep${rightNames.length === 1 ? 's' : ''} time.`
        : '';
    // A repeating timer owes the ticks that it missed, and fires them back to back.
    const hurried = played.filter(
      (note, i) =>
        notes.includes(played[i - 1]) &&
        !notes.includes(note) &&
        note.endSeconds - Math.max(note.startSeconds, played[i - 1].endSeconds) <
          note.shape.seconds * clock - tolerances.timeSeconds,
    );
    const isShort = (pause: Pause): boolean => lengthOf(pause) < pause.expectedSeconds * clock - tolerances.timeSeconds;
    const catchesUp =
      hurried.length > 0 ||
      (!tolerances.anyGaps && pausesOf(evidence).some((pause) => notes.includes(pause.before) && isShort(pause)));
    return {
      notes: [...notes, ...hurried],
      spans: notes,
      hides: catchesUp ? ['duration'] : [],
      message: `${slowed}.${catchesUp ? ' The timer then catches up, so what follows is hurried.' : contrast} Use a table of increments, or a cheaper formula in both the ISR and the song.`,
    };
  },
};
