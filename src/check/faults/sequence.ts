import type { Span } from '../../pitch-track.js';
import { secondsOf } from '../../signal.js';
import { formatSeconds } from '../../units.js';
import type { Step } from '../locate/align.js';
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

export const sequence: Fault = {
  code: 'sequence',
  find({ steps, capture, tolerances }): Diagnosis | undefined {
    if (tolerances.anyOrder) return undefined;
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
