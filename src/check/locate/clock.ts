// Each note's own stretch in; the board's clock out, as the weighted mean of the notes that agree.

import { cheapest, clamp, median, smallest, sum } from '../../statistics.js';
import { type ExpectedNote, endOf } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import type { PhaseFit } from './phase-fit.js';

/** A note placed on its own, before the board's clock is known. */
export interface FittedNote {
  expected: ExpectedNote;
  phaseFit: Omit<PhaseFit, 'measuredAt'>;
  heardEnd?: number;
}

/** Edges are timed to about this, so a rest tells nothing unless the stretch would change it by more. */
const EDGE_SECONDS = 0.001;

export function isOnClock(phaseFit: FittedNote['phaseFit'], stretch: number): boolean {
  return phaseFit.holds && Math.abs(phaseFit.stretch / stretch - 1) < phaseFit.precision;
}

function lengthRatio({ heardEnd, phaseFit, expected }: FittedNote): number {
  return heardEnd === undefined ? phaseFit.stretch : (heardEnd - phaseFit.startSeconds) / expected.shape.seconds;
}

/** The board's tick over the reference's, or undefined if no note shows it. */
export function boardStretch(notes: FittedNote[], tolerances: Tolerances): number | undefined {
  const holding = notes.filter(({ phaseFit }) => phaseFit.holds);
  const allowed = tolerances.clockPpm / 1e6;
  const inTune = holding.filter(({ phaseFit }) => Math.abs(1 / phaseFit.stretch - 1) <= allowed + phaseFit.precision);
  // A wrong pitch can pass for a stretch, so a clock that is out of range must show in the notes' lengths too.
  const candidates =
    inTune.length > 0 ? inTune : holding.filter((note) => isNearer(lengthRatio(note), note.phaseFit.stretch));
  // One clock cannot be both. A repeating timer runs fast to catch up after an ISR that overran.
  const isBoth = [1, -1].every((sign) => candidates.some(({ phaseFit }) => sign * (phaseFit.stretch - 1) > 0));
  if (candidates.length === 0 || (inTune.length === 0 && isBoth)) return undefined;
  const target = clamp(median(candidates.map(lengthRatio)), 1 - allowed, 1 + allowed);
  const finest = smallest(candidates.map(({ phaseFit }) => phaseFit.precision));
  const precise = candidates.filter(({ phaseFit }) => phaseFit.precision < 1.5 * finest);
  const anchor = cheapest(precise, ({ phaseFit }) => Math.abs(phaseFit.stretch - target)).phaseFit.stretch;
  const near = holding.map(({ phaseFit }) => phaseFit).filter((phaseFit) => isOnClock(phaseFit, anchor));
  const stretch =
    sum(near.map((phaseFit) => phaseFit.stretch * phaseFit.certainty)) /
    sum(near.map((phaseFit) => phaseFit.certainty));
  return inTune.length > 0 || stretch < 1 || isTimerSlow(notes, stretch, tolerances) ? stretch : undefined;
}

/** Whether a measured ratio is nearer to `stretch` than to no stretch at all. */
function isNearer(ratio: number, stretch: number): boolean {
  return Math.abs(ratio - stretch) < Math.abs(ratio - 1);
}

/** A slow timer stretches every note and every rest alike. An ISR that overruns leaves the rests alone. */
function isTimerSlow(notes: FittedNote[], stretch: number, { anyGaps }: Tolerances): boolean {
  const restRatios = notes.slice(1).flatMap((note, i) => {
    const {
      expected,
      phaseFit,
      heardEnd = phaseFit.startSeconds + expected.shape.seconds * phaseFit.stretch,
    } = notes[i];
    const rest = note.expected.startSeconds - endOf(expected);
    return !anyGaps && rest * (stretch - 1) > EDGE_SECONDS ? [(note.phaseFit.startSeconds - heardEnd) / rest] : [];
  });
  if (restRatios.length > 0) return isNearer(median(restRatios), stretch);
  return notes.every((note) =>
    note.phaseFit.holds
      ? Math.abs(note.phaseFit.stretch / stretch - 1) < 3 * note.phaseFit.precision
      : isNearer(lengthRatio(note), stretch),
  );
}
