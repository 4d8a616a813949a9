import { largest } from '../../statistics.js';
import { formatSeconds } from '../../units.js';
import { HAND_PAUSE_SECONDS } from '../locate/locate.js';
import { WHOLE_NOTE } from '../locate/matched-filter.js';
import { distortionsOf } from '../measure/distortion.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import { strayLevels } from './envelope.js';
import { clauses, type Diagnosis, type Fault, nameNote } from './fault.js';
import { resemblesItsNote } from './no-signal.js';
import { pitchReadings } from './pitch.js';

/** 17 dB under the tone: more than a healthy table, DAC and sound card add together. */
const MOST_DISTORTION = 0.02;
/** A stray sound this much fainter than the song is the room's. */
const FAINT_SHARE = 0.1;
const NO_NAME = 'No known fault explains it. Look at the figure that -o draws.';

/** Too little of the song is there to blame any one fault. */
export const anotherSong: Fault = {
  code: 'mismatch',
  hides: 'all',
  find(evidence): Diagnosis | undefined {
    const { steps, played } = evidence;
    const replaced = steps.filter((step) => step.kind === 'replaced').length;
    const alike = played.filter((note) => resemblesItsNote(note, evidence));
    // Where the order is free, any loud sound might have been a note.
    const others = evidence.tolerances.anyOrder
      ? steps.filter((step) => step.kind === 'extra' && !step.isFaint).length
      : 0;
    const strangers = played.length - alike.length + others / 2;
    const exact = alike.filter(
      (note) => note.ownStretch !== undefined && (note.pooled || note.hypothesis.isRecognised),
    ).length;
    const expected = steps.filter((step) => step.kind !== 'extra').length;
    const isMostlyAlike = alike.length + replaced > Math.max(2 * strangers, (expected + others) / 2);
    // Echoes make a rough likeness easy to find, so there some notes must be beyond doubt, or all of them alike.
    const sure = played.filter(({ hypothesis }) => hypothesis.isRecognised && hypothesis.logPosterior > WHOLE_NOTE / 2);
    const isLikely = !evidence.recording.isRough || sure.length >= expected / 4 || alike.length === expected;
    if (isLikely && (isMostlyAlike || (exact > 0 && exact + replaced >= strangers))) return undefined;
    const share = evidence.tolerances.anyOrder
      ? `of the ${expected + others} sounds heard resemble its notes`
      : `of its ${expected} notes resemble anything heard`;
    const mend = evidence.reference.isRules
      ? "If it is not the lab's swoops and chirps, name it with --against."
      : 'Check --against and --board, or try "compare".';
    const doubt =
      evidence.recording.traits.includes('echoes') && exact > 0
        ? ' A room can also hide a faulty song, so try a cable.'
        : '';
    const message = `this is not the song: only ${alike.length + replaced} ${share}. ${mend}${doubt}`;
    return { spans: played, message };
  },
};

function oddity(evidence: Evidence, note: PlayedNote, distortion: number): string | undefined {
  if (distortion > MOST_DISTORTION) return `has ${Math.round(100 * distortion)}% of its power outside the tone`;
  const [stray] = strayLevels(evidence, note);
  if (stray)
    return `is at ${Math.round(100 * stray.heard)}% of its level, not ${Math.round(100 * stray.expected)}%, after ${formatSeconds(stray.seconds)}`;
  const jolt = pitchReadings(evidence, note).find((reading) => reading.excess > 0);
  return jolt && `has a jolt in its phase after ${formatSeconds(jolt.seconds)}`;
}

/** Whatever is still wrong when no named fault has been found. */
export const mismatch: Fault = {
  code: 'mismatch',
  needsClean: true,
  find(evidence, unexplained): Diagnosis | undefined {
    // A codec leaves oddities of its own.
    if (evidence.recording.traits.includes('lossy')) return undefined;
    const judged = new Set(unexplained);
    const odd = distortionsOf(evidence).flatMap(({ note, top, staircase }) => {
      const text = judged.has(note) && oddity(evidence, note, top - staircase);
      return text ? [{ ...note, text: `${nameNote(note.expected)} ${text}` }] : [];
    });
    const { played, tolerances } = evidence;
    const reach = tolerances.anyOrder ? HAND_PAUSE_SECONDS : 0;
    const extras = evidence.steps.flatMap((step) =>
      step.kind === 'extra' &&
      step.endSeconds > played[0].startSeconds - reach &&
      step.startSeconds < played[played.length - 1].endSeconds + reach
        ? [step]
        : [],
    );
    const peaks = extras.length > 0 ? played.map((note) => largest(note.blocks().map((block) => block.amplitude))) : [];
    const faintest = FAINT_SHARE * largest(peaks);
    const strays = extras
      .filter((step) => step.peak > faintest)
      .map((step) => ({
        ...step,
        text: `a sound that is not in the song comes at ${formatSeconds(step.startSeconds)}`,
      }));
    const spans = [...odd, ...strays];
    return spans.length > 0 ? { spans, message: `${clauses(spans.map((span) => span.text))}. ${NO_NAME}` } : undefined;
  },
};
