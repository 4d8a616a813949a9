// Notes in; their definitions out, each with a formula and an envelope, and shared where one follows another note.

import { type Direction, directionOf } from '../analysis/direction.js';
import { lengthOf, type Note, timeOf } from '../pitch-track.js';
import { cheapest, largest, median, sum } from '../statistics.js';
import { dbToAmplitude } from '../units.js';
import type { Sample } from './curves.js';
import { type FittedFormula, fitFormula, worstError } from './formula.js';

/** A note's definition, which one or more of the recording's notes play. */
export interface FittedNote {
  direction: Direction;
  formula: FittedFormula;
  ticks: number;
  attack: number;
  decay: number;
  /** The height of its envelope, in the recording's unit. */
  level: number;
  /** The worst of all the notes that it stands for. */
  errorCents: number;
}

export interface Placed {
  note: FittedNote;
  startTick: number;
}

/** The formula has to follow a note where it is within this of its own peak. */
const LOUD_SHARE = dbToAmplitude(-12);
/** Down to this it has more leeway, and past it still more. */
const [AUDIBLE_SHARE, SOFT_LEEWAY] = [dbToAmplitude(-22), 1.6];
/**
 * Echoes make the tracked pitch flicker for a few frames. A running median drops that and keeps every sweep and
 * step.
 */
const MEDIAN_REACH = 4;
/** Shorter ramps click. */
const SHORTEST_RAMP = 80;
/** A definition may stand for a note this much longer, shorter, louder or softer, and may start this far from it. */
const SAME_LENGTH = 0.25;
const SAME_LEVEL = dbToAmplitude(4);
const SHIFTS_SECONDS = [0, -1, 1, -2, 2, -3, 3, -4, 4, -6, 6].map((ms) => ms / 1000);
/** A shift must gain this many cents for each millisecond, so that a steady song keeps its beat. */
const CENTS_PER_SHIFT_SECOND = 8000;
const RECENT_DEFINITIONS = 60;
/** Two measured edges that coincide can cross by this much. */
const OVERLAP_SECONDS = 0.0005;

/** A note's contour where it can be heard, with `x` counted from `startTick`. */
export function samplesOf(note: Note, startTick: number, rate: number): Sample[] {
  const { pitchHz, amplitude, peak } = note;
  const first = amplitude.findIndex((level) => level >= AUDIBLE_SHARE * peak);
  const last = amplitude.findLastIndex((level) => level >= AUDIBLE_SHARE * peak);
  return Array.from({ length: last - first + 1 }, (_, k) => {
    const i = first + k;
    const reach = Math.min(MEDIAN_REACH, i, pitchHz.length - 1 - i);
    const share = amplitude[i] / peak;
    return {
      x: timeOf(note, i) * rate - startTick,
      hz: median(pitchHz.subarray(i - reach, i + reach + 1)),
      weight: share,
      leeway: share >= LOUD_SHARE ? 1 : share >= AUDIBLE_SHARE ? SOFT_LEEWAY : 3 * SOFT_LEEWAY,
    };
  });
}

/** The height of the trapezoid that has the note's ramps and is nearest to its envelope. */
export function levelOf(note: Note): number {
  const shape = note.amplitude.map((_, i) => {
    const seconds = timeOf(note, i);
    return Math.min(
      1,
      (seconds - note.startSeconds + 1e-6) / note.attackSeconds,
      (note.endSeconds - seconds + 1e-6) / note.decaySeconds,
    );
  });
  return sum(shape.map((share, i) => share * note.amplitude[i])) / sum(shape.map((share) => share * share));
}

export function define(
  note: Note,
  startTick: number,
  rate: number,
  fit: (samples: Sample[], ticks: number) => FittedFormula,
): FittedNote {
  const tens = (ticks: number): number => 10 * Math.round(ticks / 10);
  const ticks = Math.max(2 * SHORTEST_RAMP, tens(note.endSeconds * rate - startTick));
  const attack = Math.min(ticks - SHORTEST_RAMP, Math.max(SHORTEST_RAMP, tens(note.attackSeconds * rate)));
  const decay = Math.min(ticks - attack, Math.max(SHORTEST_RAMP, tens(note.decaySeconds * rate)));
  const samples = samplesOf(note, startTick, rate);
  const formula = fit(samples, ticks);
  return {
    direction: directionOf(note),
    formula,
    ticks,
    attack,
    decay,
    level: levelOf(note),
    errorCents: worstError(samples, formula.at),
  };
}

/** Gives each note a definition: an earlier one where that follows it within the tolerance, or else its own. */
export function placeNotes(notes: Note[], rate: number, toleranceCents: number): Placed[] {
  const definitions: FittedNote[] = [];
  let freeFrom = 0;
  return notes.map((heard, i) => {
    const ownStart = heard.startSeconds * rate;
    const nextStart = ((notes[i + 1]?.startSeconds ?? Infinity) + OVERLAP_SECONDS) * rate;
    const [level, samples] = [levelOf(heard), samplesOf(heard, 0, rate)];
    const isAlike = ({ ticks, level: other }: FittedNote): boolean =>
      Math.abs(ticks / rate / lengthOf(heard) - 1) < SAME_LENGTH && Math.max(level / other, other / level) < SAME_LEVEL;
    const trials = definitions
      .slice(-RECENT_DEFINITIONS)
      .filter(isAlike)
      .flatMap((note) =>
        SHIFTS_SECONDS.flatMap((shift) => {
          const startTick = Math.max(freeFrom, Math.round(ownStart + shift * rate));
          const covers =
            startTick <= samples[0].x + rate / 1000 &&
            startTick + note.ticks >= largest(samples.map(({ x }) => x)) - rate / 1000;
          if (!covers || startTick + note.ticks > nextStart) return [];
          const errorCents = worstError(samples, (x) => note.formula.at(x - startTick));
          return errorCents <= toleranceCents
            ? [{ note, startTick, errorCents, cost: errorCents + CENTS_PER_SHIFT_SECOND * Math.abs(shift) }]
            : [];
        }),
      );
    const reused = cheapest(trials, (trial) => trial.cost);
    const startTick = reused?.startTick ?? Math.max(freeFrom, Math.round(ownStart));
    const note = reused?.note ?? define(heard, startTick, rate, (own, ticks) => fitFormula(own, ticks, toleranceCents));
    if (reused) note.errorCents = Math.max(note.errorCents, reused.errorCents);
    else definitions.push(note);
    freeFrom = startTick + note.ticks;
    return { note, startTick };
  });
}
