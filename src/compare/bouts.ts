import { type Contour, lengthOf, shiftContour } from '../pitch-track.js';
import { cheapest, largest, mean, sum } from '../statistics.js';
import type { Cue } from '../synth/board.js';
import { noteLikeness } from './similarity.js';

/** Birds rest longer than this between songs, and less within one. */
const REST_SECONDS = 1;
/** A note this alike is the same note, through any recorder. */
const SAME_NOTE = 0.85;
const OPENING_NOTES = 8;
const STEP_SECONDS = 0.001;
const MOST_POINTS = 2000;

/** The notes of the one song to show: of those in a recording, the one with the most sound in it. */
export function mainBout<C extends Contour>(notes: C[]): C[] {
  const bouts: C[][] = [];
  notes.forEach((note, i) => {
    if (i === 0 || note.startSeconds - notes[i - 1].endSeconds > REST_SECONDS) bouts.push([]);
    bouts[bouts.length - 1].push(note);
  });
  return cheapest(bouts, (bout) => -sum(bout.map((note) => lengthOf(note) * mean(note.amplitude)))) ?? [];
}

/** When a song's opening note is answered in a bout: at its first note that is about as alike as any near its start. */
export function answeringTime(opening: Contour, bout: Contour[]): number {
  const likenesses = bout.slice(0, OPENING_NOTES).map((note) => noteLikeness(opening, note));
  const best = largest(likenesses);
  return bout[best > SAME_NOTE / 2 ? likenesses.findIndex((likeness) => likeness > 0.75 * best) : 0].startSeconds;
}

/** A model's own contours, from its cues and not from a measurement. They all have the same level. */
export function cueContours(cues: Iterable<Cue>): (Contour & { name: string })[] {
  const shapes = new Map<string, Contour>();
  return [...cues].flatMap(({ name, startSeconds, seconds, pitchHz }) => {
    if (!pitchHz) return [];
    const key = `${name} ${seconds}`;
    if (!shapes.has(key)) {
      const points = new Float32Array(Math.min(MOST_POINTS, Math.ceil(seconds / STEP_SECONDS)) + 1);
      const pitches = points.map((_, i) => pitchHz((seconds * i) / (points.length - 1)));
      shapes.set(key, { startSeconds: 0, endSeconds: seconds, pitchHz: pitches, amplitude: points.fill(1) });
    }
    return [{ ...shiftContour(shapes.get(key) as Contour, startSeconds), name }];
  });
}

/** The name of the known note that this one is, if it is one. */
export function recogniseNote(note: Contour, known: (Contour & { name: string })[]): string | undefined {
  const best = cheapest(known, (other) => -noteLikeness(note, other));
  return best && noteLikeness(note, best) > SAME_NOTE ? best.name : undefined;
}
