// Reads a note's pitch from the slope of its phase, once a written note has been laid over it.

import { isLow } from '../../analysis/notes/ridge.js';
import type { Placement } from '../../analysis/tone.js';
import { clamp, LeastSquares, largest, mean, smallest, tabulate } from '../../statistics.js';
import { cents } from '../../units.js';
import { CORRELATED_BLOCKS, COVERAGE, isMultipath, phaseDeviationOf, pointsOf } from './contour.js';
import type { HeardNote } from './heard-note.js';
import { STEADY_RIPPLE } from './multipath.js';
import type { Shape } from './shape.js';

/** The mean pitch over one window of a note. Its time is the written note's own. */
export interface Reading {
  seconds: number;
  expectedHz: number;
  heardHz: number;
  uncertaintyCents: number;
}

/** The fewest blocks in a window. */
const WINDOW_BLOCKS = 12;

/** The pitch along a note, in windows that overlap by half. They are as long as the ripple needs, up to a third of the note. */
export function readPitch(heard: HeardNote, shape: Shape, placement: Placement, resolutionCents: number): Reading[] {
  const { seconds: times, pitchHz, radians, weights, lost } = pointsOf(heard, shape, placement);
  // Each block of a low note is one cycle, and the note finder's guide is too rough for a few to be read along it.
  if (times.length < (isLow(pitchHz[0]) ? WINDOW_BLOCKS : 3)) return [];
  const deviation = phaseDeviationOf(heard, shape);
  const blockSeconds = ((times[times.length - 1] - times[0]) * placement.stretch) / (times.length - 1);
  // The standard error of a line's slope through so many blocks, as a pitch.
  const errorHz = (blocks: number): number =>
    (COVERAGE * deviation * Math.sqrt((12 * Math.min(CORRELATED_BLOCKS, blocks / 2)) / blocks)) /
    (2 * Math.PI * blocks * blockSeconds);
  const lowestHz = smallest(pitchHz);
  let size = Math.min(WINDOW_BLOCKS, times.length);
  while (
    (isMultipath(heard, shape) || cents(lowestHz + errorHz(size), lowestHz) > resolutionCents / 2) &&
    size + 2 <= times.length / 3
  )
    size += 2;
  const count = Math.max(1, Math.round((2 * times.length) / size) - 1);
  return tabulate(count, (i) => Math.round((i * (times.length - size)) / Math.max(1, count - 1)))
    .filter((first) => !lost.some((k) => k >= first && k < first + size))
    .map((first) => {
      const line = new LeastSquares(2);
      const seconds = mean(times.slice(first, first + size));
      for (let k = first; k < first + size; k++)
        line.add([1, times[k] - seconds], radians[k] - radians[first], weights[k]);
      const pitches = pitchHz.slice(first, first + size);
      const expectedHz = mean(pitches);
      const delayHz =
        ((largest(pitches) - smallest(pitches)) * (heard.delayUncertainty + shape.heard.delayUncertainty)) /
        (size * blockSeconds);
      return {
        seconds,
        expectedHz,
        heardHz: expectedHz + line.solve()[1] / (2 * Math.PI * placement.stretch),
        uncertaintyCents: cents(expectedHz + Math.hypot(errorHz(size), delayHz), expectedHz),
      };
    });
}

/** The bounds, in cents, of the largest error in pitch that lasts. A click disturbs two short windows, and is not counted. */
export interface PitchError {
  least: number;
  most: number;
}

const LASTING_SECONDS = 0.024;
/** Echoes now and then do far more than is usual, so a rippled note's least error allows this many uncertainties. */
const BLAME = 1.5;

export function pitchErrorOf(
  heard: HeardNote,
  shape: Shape,
  placement: Placement,
  resolutionCents: number,
): PitchError {
  const readings = readPitch(heard, shape, placement, resolutionCents);
  if (readings.length === 0) return { least: 0, most: Infinity };
  const hop = (readings[readings.length - 1].seconds - readings[0].seconds) / (readings.length - 1) || Infinity;
  const run = clamp(Math.round(LASTING_SECONDS / hop) - 1, 1, Math.min(3, Math.ceil(readings.length / 2)));
  const lasting = (sign: number): number => {
    const errors = readings.map(
      (each) => Math.abs(cents(Math.max(1, each.heardHz), each.expectedHz)) + sign * each.uncertaintyCents,
    );
    return largest(errors.slice(run - 1).map((_, i) => smallest(errors.slice(i, i + run))));
  };
  const isSteady = Math.max(heard.ripple, shape.heard.ripple) < STEADY_RIPPLE / 2;
  return { least: Math.max(0, lasting(isSteady ? -1 : -BLAME)), most: lasting(1) };
}
