// The note finder's notes in; look-ups by time out. They propose where a note may start and end, and how slow it is.

import { lengthOf, type Note, timeOf, valueAt } from '../../pitch-track.js';
import { cheapest, clamp, firstIndex, mean, median } from '../../statistics.js';
import { cents } from '../../units.js';
import type { Shape } from '../reference.js';
import { windowsOf } from './matched-filter.js';

/** The notes that the note finder detected in a capture, indexed by time. */
export interface Detections {
  notes: Note[];
  /** Undefined where nothing sounds. */
  pitchAt(seconds: number): number | undefined;
  /** The first note that is still sounding at, or starts after, a time. */
  indexFrom(seconds: number): number;
  /** Where a note could end: the heard notes' ends, and the pitch jumps inside them. */
  endsBetween(from: number, to: number): number[];
  /** The seconds of sound that come after a time. */
  soundAfter(seconds: number): number;
}

/** The tracker's window spreads a jump over a few milliseconds. A semitone in three of them is one. */
const JUMP_CENTS = 70;
const JUMP_REACH = 3;

export function indexDetections(notes: Note[]): Detections {
  const indexFrom = (seconds: number): number => firstIndex(notes.length, (i) => notes[i].endSeconds > seconds);
  const ends = notes.flatMap((note) => [...jumpsIn(note), note.endSeconds]).sort((a, b) => a - b);
  const endIndex = (seconds: number): number => firstIndex(ends.length, (i) => ends[i] >= seconds);
  const left = new Float64Array(notes.length + 1);
  for (let i = notes.length - 1; i >= 0; i--) left[i] = left[i + 1] + lengthOf(notes[i]);
  return {
    notes,
    soundAfter(seconds): number {
      const i = indexFrom(seconds);
      return left[i] - Math.max(0, seconds - (notes[i]?.startSeconds ?? seconds));
    },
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

/** The one factor, longer and lower alike, that best explains the pitch heard from `startSeconds`. */
export function stretchHeard(detections: Detections, shape: Shape, startSeconds: number): number {
  const probes = windowsOf(shape).map((window) => {
    const seconds = (window.startSeconds + window.endSeconds) / 2;
    return { seconds, hz: mean([-0.001, 0, 0.001].map((near) => shape.pitchHz(seconds + near))) };
  });
  const excess = (stretch: number, count: number): number =>
    median(
      probes.slice(0, count).flatMap(({ seconds, hz }) => {
        const heard = detections.pitchAt(startSeconds + seconds * stretch);
        return heard ? [Math.log(hz / heard / stretch)] : [];
      }),
    ) || 0;
  // The opening needs no knowledge of the pace. The whole note then refines it, by the secant method.
  let stretch = Math.exp(excess(1, 2));
  for (const count of [probes.length >> 2, probes.length, probes.length]) {
    const here = excess(stretch, count);
    const slope = (excess(stretch * 1.01, count) - here) / 0.01;
    if (Math.abs(slope) > 0.3) stretch *= Math.exp(clamp(-here / slope, -0.2, 0.2));
  }
  return stretch;
}

/** How near to a heard edge a supposed one must be, given the blur of the tracker's window at that pitch. */
export function edgeSlack(shape: Shape): number {
  return 0.004 + 4 / Math.max(100, Math.min(shape.pitchHz(0), shape.pitchHz(shape.seconds)));
}

/** The heard end that is nearest to a supposed one, if any is near enough. */
export function heardEndNear(detections: Detections, shape: Shape, seconds: number): number | undefined {
  const slack = edgeSlack(shape);
  return cheapest(detections.endsBetween(seconds - slack, seconds + slack), (end) => Math.abs(end - seconds));
}

export function heardStartNear(detections: Detections, shape: Shape, seconds: number): number | undefined {
  const slack = edgeSlack(shape);
  const start = detections.notes[detections.indexFrom(seconds + slack)]?.startSeconds;
  return Math.abs(start - seconds) < slack ? start : undefined;
}
