import { cheapest, clamp, median, sum } from '../../statistics.js';
import type { Lock } from './lock.js';
import { type ExpectedNote, endOf } from './reference.js';
import type { Tolerances } from './verdict.js';

/** A note placed on its own, before the board's clock is known. */
export interface Locked {
  expected: ExpectedNote;
  lock: Lock;
  heardEnd?: number;
}

/** Notes on one clock agree to this, even when a filter's phase bends their fits. */
const SAME_CLOCK = 0.0015;
/** Edges are timed to about this, so a rest tells nothing unless the stretch would change it by more. */
const EDGE_SECONDS = 0.001;

export function isOnClock(lock: Lock, stretch: number): boolean {
  return lock.holds && Math.abs(lock.stretch / stretch - 1) < SAME_CLOCK;
}

function lengthRatio({ heardEnd, lock, expected }: Locked): number {
  return heardEnd === undefined ? lock.stretch : (heardEnd - lock.startSeconds) / expected.shape.seconds;
}

/** The board's tick over the reference's, or undefined if no note shows it. */
export function boardStretch(notes: Locked[], tolerances: Tolerances): number | undefined {
  const holding = notes.filter(({ lock }) => lock.holds);
  const allowed = tolerances.clockPpm / 1e6 + SAME_CLOCK;
  const inTune = holding.filter(({ lock }) => Math.abs(1 / lock.stretch - 1) <= allowed);
  // A wrong pitch can pass for a stretch, so a clock that is out of range must show in the notes' lengths too.
  const candidates =
    inTune.length > 0 ? inTune : holding.filter((note) => isNearer(lengthRatio(note), note.lock.stretch));
  if (candidates.length === 0) return undefined;
  const target = clamp(median(candidates.map(lengthRatio)), 1 - allowed, 1 + allowed);
  const anchor = cheapest(candidates, ({ lock }) => Math.abs(lock.stretch - target)).lock.stretch;
  const near = holding.map(({ lock }) => lock).filter((lock) => isOnClock(lock, anchor));
  const stretch = sum(near.map((lock) => lock.stretch * lock.certainty)) / sum(near.map((lock) => lock.certainty));
  return inTune.length > 0 || stretch < 1 || isTimerSlow(notes, stretch, tolerances) ? stretch : undefined;
}

/** Whether a measured ratio is nearer to `stretch` than to no stretch at all. */
function isNearer(ratio: number, stretch: number): boolean {
  return Math.abs(ratio - stretch) < Math.abs(ratio - 1);
}

/** A slow timer stretches every note and every rest alike. An ISR that overruns leaves the rests alone. */
function isTimerSlow(notes: Locked[], stretch: number, { anyGaps }: Tolerances): boolean {
  const restRatios = notes.slice(1).flatMap((note, i) => {
    const { expected, lock, heardEnd = lock.startSeconds + expected.shape.seconds * lock.stretch } = notes[i];
    const rest = note.expected.startSeconds - endOf(expected);
    return !anyGaps && rest * (stretch - 1) > EDGE_SECONDS ? [(note.lock.startSeconds - heardEnd) / rest] : [];
  });
  if (restRatios.length > 0) return isNearer(median(restRatios), stretch);
  return notes.every((note) =>
    note.lock.holds ? Math.abs(note.lock.stretch / stretch - 1) < 3 * SAME_CLOCK : isNearer(lengthRatio(note), stretch),
  );
}
