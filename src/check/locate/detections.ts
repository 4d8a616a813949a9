// The note finder's notes in; look-ups by time out, and the misfit between them and a hypothesis of a note.

import { memoized } from '../../memo.js';
import { lengthOf, type Note, timeOf, valueAt } from '../../pitch-track.js';
import { clamp, firstIndex, mean, median } from '../../statistics.js';
import { cents } from '../../units.js';
import type { Shape } from '../reference.js';

/** The notes that the note finder detected in a capture, indexed by time. */
export interface Detections {
  notes: Note[];
  /** Undefined where nothing sounds. */
  pitchAt(seconds: number): number | undefined;
  /** The first note that is still sounding at, or starts after, a time. */
  indexFrom(seconds: number): number;
  /** Where a note could end: the heard notes' ends, and the pitch jumps inside them. */
  endsBetween(from: number, to: number): number[];
}

/** The tracker's window spreads a jump over a few milliseconds. A semitone in three of them is one. */
const JUMP_CENTS = 70;
const JUMP_REACH = 3;
const PROBES = 24;
/** The tracker's own error on a steep sweep, and the error at which a pitch is simply another one. */
const FREE_CENTS = 30;
const WRONG_CENTS = 130;
/** Codes that wrap can cancel the fundamental and leave the third harmonic. It is still that note. */
const HARMONIC_MISFIT = 0.08;

export function indexDetections(notes: Note[]): Detections {
  const indexFrom = (seconds: number): number => firstIndex(notes.length, (i) => notes[i].endSeconds > seconds);
  const ends = notes.flatMap((note) => [...jumpsIn(note), note.endSeconds]).sort((a, b) => a - b);
  const endIndex = (seconds: number): number => firstIndex(ends.length, (i) => ends[i] >= seconds);
  return {
    notes,
    indexFrom,
    pitchAt(seconds): number | undefined {
      const note = notes[indexFrom(seconds)];
      return note && note.startSeconds <= seconds
        ? valueAt(note.pitchHz, (seconds - note.startSeconds) / lengthOf(note))
        : undefined;
    },
    endsBetween: (from, to) => ends.slice(endIndex(from), endIndex(to)),
  };
}

function jumpsIn(note: Note): number[] {
  const { pitchHz } = note;
  const move = (i: number): number => Math.abs(cents(pitchHz[i + JUMP_REACH], pitchHz[i - JUMP_REACH]));
  const slope = (i: number): number => Math.abs(pitchHz[i + 1] - pitchHz[i - 1]);
  const jumps: number[] = [];
  for (let i = 3 * JUMP_REACH; i < pitchHz.length - 3 * JUMP_REACH; i++) {
    const standsOut = move(i) > JUMP_CENTS + Math.max(move(i - 2 * JUMP_REACH), move(i + 2 * JUMP_REACH));
    if (standsOut && slope(i) > slope(i - 1) && slope(i) >= slope(i + 1)) jumps.push(timeOf(note, i));
  }
  return jumps;
}

/** A few loud moments of a note, with the pitch that a tracker's window would see there. */
export const probesOf = memoized((shape: Shape): { seconds: number; hz: number }[] => {
  const loud = shape.blocks.filter((block, k) => shape.usable[k] && Math.sqrt(2 * block.power) > 0.25 * shape.peak);
  return loud
    .filter((_, k) => k % Math.ceil(loud.length / PROBES) === 0)
    .map(({ seconds }) => ({ seconds, hz: mean([-0.001, 0, 0.001].map((near) => shape.pitchHz(seconds + near))) }));
});

/** A hypothesis of how a note was played: its time runs `pace` times slower, and its pitch is `lowered` times lower. */
export interface Hypothesis {
  startSeconds: number;
  endSeconds: number;
  pace: number;
  lowered: number;
}

/** From 0 to 1: how far what is heard is from the hypothesis, and how much of it is silent. */
export function misfitOf(
  detections: Detections,
  shape: Shape,
  { startSeconds, endSeconds, pace, lowered }: Hypothesis,
): { misfit: number; silent: number } {
  let [count, misfit, silent] = [0, 0, 0];
  for (const probe of probesOf(shape)) {
    const seconds = startSeconds + probe.seconds * pace;
    if (seconds > endSeconds) break;
    const hz = detections.pitchAt(seconds);
    count++;
    if (hz === undefined) silent++;
    else if (Math.abs(cents(hz * lowered, 3 * probe.hz)) < FREE_CENTS) misfit += HARMONIC_MISFIT;
    else misfit += clamp((Math.abs(cents(hz * lowered, probe.hz)) - FREE_CENTS) / (WRONG_CENTS - FREE_CENTS), 0, 1);
  }
  return count === 0 ? { misfit: 1, silent: 1 } : { misfit: (misfit + silent) / count, silent: silent / count };
}

/** The one factor, longer and lower alike, that best explains the pitch heard from `startSeconds`. */
export function stretchHeard(detections: Detections, shape: Shape, startSeconds: number): number {
  const probes = probesOf(shape);
  const excess = (stretch: number, count: number): number =>
    median(
      probes.slice(0, count).flatMap(({ seconds, hz }) => {
        const heard = detections.pitchAt(startSeconds + seconds * stretch);
        return heard ? [Math.log(hz / heard / stretch)] : [];
      }),
    ) || 0;
  // The opening needs no knowledge of the pace. The whole note then refines it, by the secant method.
  let stretch = Math.exp(excess(1, 3));
  for (const count of [probes.length >> 2, probes.length, probes.length]) {
    const here = excess(stretch, count);
    const slope = (excess(stretch * 1.01, count) - here) / 0.01;
    if (Math.abs(slope) > 0.3) stretch *= Math.exp(clamp(-here / slope, -0.2, 0.2));
  }
  return stretch;
}
