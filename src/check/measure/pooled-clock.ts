// The fitted repeats of each note in; the board's clock out, from the song's period and the notes' stretches.

import { cheapest, median } from '../../statistics.js';
import { boardStretch, type FittedNote } from '../locate/clock.js';
import { endOf } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import { bestOf, type Repeat } from './repeats.js';

/** A codec moves each repeat by a millisecond, and idle ticks add a little. */
const TEMPO_PRECISION = 0.004;

/** How much longer the time from one note's start to a later one's is than the song says. */
export function lateness(from: Repeat, to: Repeat, clock: number): number {
  return (
    to.fit.startSeconds -
    from.fit.startSeconds -
    clock * (to.step.expected.startSeconds - from.step.expected.startSeconds)
  );
}

/** Each well-followed note with its next such repeat. A room delays both alike. */
export function periodsOf(kinds: Repeat[][]): [Repeat, Repeat][] {
  return kinds.flatMap((kind) => {
    const followed = bestOf(kind, ({ fit }) => fit);
    return followed.flatMap((from): [Repeat, Repeat][] => {
      let to = from.next;
      while (to && !(followed.includes(to) && to.step.expected.startSeconds - endOf(from.step.expected) > 0.01))
        to = to.next;
      return to ? [[from, to]] : [];
    });
  });
}

function tempoOf(pairs: [Repeat, Repeat][]): number {
  return median(
    pairs.map(
      ([from, to]) => 1 + lateness(from, to, 1) / (to.step.expected.startSeconds - from.step.expected.startSeconds),
    ),
  );
}

/** A kind's own stretch, if the matched filter shows one. */
export function stretchOf(kind: Repeat[]): number | undefined {
  const followed = bestOf(kind, ({ fit }) => fit);
  return followed.length > 0 && !kind[0].isDetuned ? median(followed.map(({ fit }) => fit.stretch)) : undefined;
}

export function isPlayedAt(kind: Repeat[], stretch: number): boolean {
  return Math.abs((stretchOf(kind) ?? Infinity) / stretch - 1) < kind[0].fit.precision;
}

/** The board's tick over the reference's, and how far that may be out. */
export function clockOf(kinds: Repeat[][], tolerances: Tolerances): { stretch?: number; precision: number } {
  const surest = (some: Repeat[][]): Repeat[] | undefined =>
    cheapest(
      some.filter((kind) => stretchOf(kind)),
      ([{ fit }]) => fit.precision,
    );
  // The time from one repeat to the next gives the clock best, if the pitch agrees with it.
  const [period, guide] = [tempoOf(periodsOf(kinds)), surest(kinds)];
  if (guide && isPlayedAt(guide, period) && kinds.every((kind) => !stretchOf(kind) || isPlayedAt(kind, period)))
    return { stretch: period, precision: TEMPO_PRECISION };

  const tempo = tempoOf(kinds.flat().flatMap((from): [Repeat, Repeat][] => (from.next ? [[from, from.next]] : [])));
  const notes = kinds.flatMap((kind) => {
    const own = stretchOf(kind);
    const stretch = own ?? 1;
    // Ends are blurred, so where the pauses are fixed the tempo stands in for the lengths.
    const lengthRatio = Math.abs(tempo - stretch) > Math.abs(tempo - 1) ? 1 : stretch;
    return kind.map(
      ({ step: { expected }, fit: { startSeconds, precision } }): FittedNote => ({
        expected,
        phaseFit: { startSeconds, stretch, holds: own !== undefined, certainty: precision ** -4, precision },
        heardEnd: startSeconds + expected.shape.seconds * lengthRatio,
      }),
    );
  });
  const stretch = boardStretch(
    notes.sort((a, b) => a.phaseFit.startSeconds - b.phaseFit.startSeconds),
    tolerances,
  );
  return { stretch, precision: surest(kinds.filter((kind) => isPlayedAt(kind, stretch ?? 1)))?.[0].fit.precision ?? 0 };
}
