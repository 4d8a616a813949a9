/** One note's pitch and level at evenly spaced times, from its true start to its true end inclusive. */
export interface Contour {
  startSeconds: number;
  endSeconds: number;
  pitchHz: Float32Array;
  /** The tone's peak amplitude, in the signal's unit. */
  amplitude: Float32Array;
}

/** Where a note truly starts and ends, and how long it takes to rise and to fall. */
export interface Ramps {
  startSeconds: number;
  endSeconds: number;
  attackSeconds: number;
  decaySeconds: number;
}

export interface Note extends Contour, Ramps {
  /** The largest amplitude. */
  peak: number;
}

export interface NamedNote extends Note {
  name: string;
}

/** Reads evenly spaced values at a share of the way along, from 0 to 1. */
export function valueAt(values: ArrayLike<number>, share: number): number {
  const position = Math.max(0, Math.min(1, share)) * (values.length - 1);
  const before = Math.floor(position);
  return values[before] + (position - before) * (values[Math.ceil(position)] - values[before]);
}

export function lengthOf(contour: Pick<Contour, 'startSeconds' | 'endSeconds'>): number {
  return contour.endSeconds - contour.startSeconds;
}

/** The time of a contour's `index`th value. */
export function timeOf(contour: Contour, index: number): number {
  return contour.startSeconds + (lengthOf(contour) * index) / Math.max(1, contour.pitchHz.length - 1);
}

export function shiftContour<C extends Pick<Contour, 'startSeconds' | 'endSeconds'>>(contour: C, seconds: number): C {
  return { ...contour, startSeconds: contour.startSeconds + seconds, endSeconds: contour.endSeconds + seconds };
}
