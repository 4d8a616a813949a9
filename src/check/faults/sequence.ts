import type { Span } from '../../pitch-track.js';
import { secondsOf } from '../../signal.js';
import { cents, formatSeconds } from '../../units.js';
import type { Step } from '../locate/align.js';
import type { Evidence } from '../measure/evidence.js';
import type { Shape } from '../reference.js';
import { clauses, type Diagnosis, type Fault, nameNote } from './fault.js';

function describe(step: Step, neighbours: Step[]): (Span & { text: string })[] {
  if (step.kind === 'missing')
    return [
      { startSeconds: step.startSeconds, endSeconds: step.startSeconds, text: `${nameNote(step.expected)} is missing` },
    ];
  if (step.kind === 'replaced')
    return [{ ...step.hypothesis, text: `${nameNote(step.expected)} is played as ${step.by.name}` }];
  if (step.kind !== 'extra' || !step.like) return [];
  const { name } = step.like;
  const twin = neighbours.find((other) => other?.kind === 'played' && other.expected.shape.name === name);
  return [
    {
      ...step,
      text:
        twin?.kind === 'played'
          ? `${nameNote(twin.expected)} is doubled`
          : `an extra ${name} sounds at ${formatSeconds(step.startSeconds)}`,
    },
  ];
}

/** With less of its contour than this a note is not there. A call's garbling moves a pitch by up to this. */
const [ABSENT, GARBLED_CENTS] = [0.1, 200];

/** A call can garble a wrong note past the matched filter's knowing it. The note finder still hears whose pitch it has. */
function asHeard(step: Step, sure: Set<Shape>, { detections, recording }: Evidence): Step {
  if (step.kind !== 'played' || !recording.isRough || step.hypothesis.presence > ABSENT) return step;
  const follows = ({ seconds, pitchHz }: Shape): boolean =>
    [0.3, 0.5, 0.7].every((share) => {
      const heardHz = detections.pitchAt(step.hypothesis.startSeconds + share * seconds) ?? 0;
      return Math.abs(cents(heardHz, pitchHz(share * seconds))) < GARBLED_CENTS;
    });
  const { shape } = step.expected;
  const by = sure.has(shape) && !follows(shape) && [...sure].find(follows);
  return by ? { ...step, kind: 'replaced', by } : step;
}

export const sequence: Fault = {
  code: 'sequence',
  find(evidence): Diagnosis | undefined {
    const { capture, tolerances, played } = evidence;
    if (tolerances.anyOrder) return undefined;
    const sure = new Set(played.flatMap(({ shape, hypothesis }) => (hypothesis.isRecognised ? [shape] : [])));
    const steps = evidence.steps.map((step) => asHeard(step, sure, evidence));
    const spans = steps.flatMap((step, i) => describe(step, [steps[i - 1], steps[i + 1]]));
    if (spans.length === 0) return undefined;
    const last = steps[steps.length - 1];
    const runsOut = last.kind === 'missing' && last.startSeconds + last.expected.shape.seconds > secondsOf(capture);
    const mend = runsOut
      ? 'The recording may have stopped too soon.'
      : "Check the order and the number of repeats against the song, the key's debouncing and the playback index.";
    return { spans, message: `${clauses(spans.map((span) => span.text))}. ${mend}` };
  },
};
