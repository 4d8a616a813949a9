import { type Contour, lengthOf, shiftContour } from '../pitch-track.js';
import { cheapest } from '../statistics.js';
import type { Cue } from '../synth/board.js';
import { noteLikeness } from './similarity.js';

/** A note this alike is the same note, through any recorder. */
const SAME_NOTE = 0.85;
const SAME_LENGTH = 0.15;
const STEP_SECONDS = 0.001;
const MOST_POINTS = 2000;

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
  const isAsLong = (other: Contour): boolean => Math.abs(lengthOf(note) / lengthOf(other) - 1) < SAME_LENGTH;
  if (!known.some(isAsLong)) return undefined;
  const best = cheapest(known, (other) => -noteLikeness(note, other));
  return isAsLong(best) && noteLikeness(note, best) > SAME_NOTE ? best.name : undefined;
}
