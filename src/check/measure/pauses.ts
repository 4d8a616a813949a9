import type { Span } from '../../pitch-track.js';
import type { Step } from '../locate/align.js';
import { endOf } from '../reference.js';
import type { PlayedNote } from './played-note.js';

/** The pause between two notes that follow each other in both the song and the capture. */
export interface Pause extends Span {
  before: PlayedNote;
  after: PlayedNote;
  expectedSeconds: number;
}

export function pausesOf({ steps: all, played }: { steps: Step[]; played: PlayedNote[] }): Pause[] {
  const steps = all.filter((step) => step.kind !== 'extra' || !step.isFaint);
  let index = -1;
  return steps.flatMap((step, i) => {
    if (step.kind !== 'played') return [];
    const [before, after] = [played[index], played[++index]];
    if (steps[i - 1]?.kind !== 'played') return [];
    return [
      {
        before,
        after,
        startSeconds: before.endSeconds,
        endSeconds: after.startSeconds,
        expectedSeconds: after.expected.startSeconds - endOf(before.expected),
      },
    ];
  });
}
