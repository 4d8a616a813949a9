// Lays a written note over a heard one. Its start and its speed come from the phase, by Gauss-Newton least squares.

import { isLow } from '../../analysis/notes/ridge.js';
import { cyclesAt, type Placement } from '../../analysis/tone.js';
import { lengthOf } from '../../pitch-track.js';
import { cheapest, clamp, LeastSquares, mean, median, smallest, tabulate } from '../../statistics.js';
import { cents } from '../../units.js';
import { type HeardNote, impuritiesOf, lengthUncertaintyOf, type Track } from './heard-note.js';
import { bandEnds, centreBands, MULTIPATH_RIPPLE, STEADY_RIPPLE } from './multipath.js';
import type { Shape } from './shape.js';

/** Where a written note lies in the capture, and how far each figure may be out. */
export interface Fit extends Placement {
  startUncertainty: number;
  stretchUncertainty: number;
}

/** For each block: its time in the written note, the pitch that is due there, and its phase ahead of that note's. */
interface Points {
  seconds: number[];
  pitchHz: number[];
  radians: number[];
  weights: number[];
  /** The points at which either note's guide has lost the tone, so that a whole cycle may have slipped. */
  lost: number[];
}

/** Filters and the sine table bend the phase by this much, however clean the capture is. Ripple adds this many times itself. */
const [PHASE_FLOOR, RIPPLE_RADIANS] = [0.015, 3];
/** Echoes disturb this many blocks in a row alike. An uncertainty is this many standard deviations. */
export const [CORRELATED_BLOCKS, COVERAGE] = [6, 2];
/** A low-pass delays low pitches more than high ones. Its phase bends by up to about this much at this pitch. */
const [BEND_RADIANS, BEND_HZ] = [0.1, 3000];
/** A ramp that is not straight moves its own foot by up to this. */
const FOOT_SECONDS = 0.001;
/** A phase that leaps this far from one block to the next has slipped, and starts a new run. */
const SLIP_RADIANS = 2;
/** Blocks under this share of either note's level have no phase worth reading. */
const FAINTEST = 0.12;
/** A block with this much more of its power outside the tone than is usual has lost it. */
const LOST_SHARE = 0.3;
const STRETCHES = Array.from({ length: 111 }, (_, i) => 1.02 ** (i - 40));
const [PROBES, MOST_SHIFTS, SHIFT_SECONDS] = [24, 1000, 0.004];

export function phaseDeviationOf(heard: HeardNote, shape: Shape): number {
  return Math.hypot(PHASE_FLOOR, RIPPLE_RADIANS * heard.ripple, RIPPLE_RADIANS * shape.heard.ripple);
}

export function isMultipath(heard: HeardNote, shape: Shape): boolean {
  return Math.max(heard.ripple, shape.heard.ripple) > MULTIPATH_RIPPLE;
}

/** The note finder reads a low pitch through a long window, and so can lose one that moves fast. */
function lostIn(track: Track): (block: number) => boolean {
  const { pitchHz } = track;
  if (!isLow(smallest(pitchHz))) return () => false;
  const shares = impuritiesOf(track);
  const most = median(shares) + LOST_SHARE;
  return (block) => isLow(pitchHz[block]) && shares[block] > most;
}

export function pointsOf({ track, level }: HeardNote, shape: Shape, { startSeconds, stretch }: Placement): Points {
  const { seconds: times, amplitude } = shape.heard.track;
  const [isLostHeard, isLostWritten] = [track, shape.heard.track].map(lostIn);
  const points: Points = { seconds: [], pitchHz: [], radians: [], weights: [], lost: [] };
  for (let k = 0, near = 0; k < track.seconds.length; k++) {
    const seconds = (track.seconds[k] - startSeconds) / stretch;
    while (near < times.length - 1 && times[near] < seconds) near++;
    if (seconds < times[0] || seconds > times[near]) continue;
    if (track.amplitude[k] < FAINTEST * level || amplitude[near] < FAINTEST * shape.heard.level) continue;
    if (isLostHeard(k) || isLostWritten(near)) points.lost.push(points.seconds.length);
    points.seconds.push(seconds);
    points.pitchHz.push(shape.pitchHz(seconds) / stretch);
    points.radians.push(2 * Math.PI * (track.cycles[k] - cyclesAt(shape.law, seconds)));
    points.weights.push(Math.min(1, track.amplitude[k] / level) ** 2);
  }
  return points;
}

/** The usual distance in cents between a heard note's guide and a written contour. The worst probe is left out, as an end may be misread. */
function roughCents({ track }: HeardNote, shape: Shape, { startSeconds, stretch }: Placement, pace = stretch): number {
  let total = 0;
  let count = 0;
  let worst = 0;
  for (let i = 0; i < PROBES; i++) {
    const k = Math.floor(((i + 0.5) * track.seconds.length) / PROBES);
    const seconds = (track.seconds[k] - startSeconds) / pace;
    if (seconds < 0 || seconds > shape.seconds) continue;
    const distance = Math.abs(cents(track.pitchHz[k] * stretch, Math.max(1, shape.pitchHz(seconds))));
    total += distance;
    worst = Math.max(worst, distance);
    count++;
  }
  const shared = Math.min(1, (shape.seconds * pace) / (track.seconds[track.seconds.length - 1] - track.seconds[0]));
  return count >= 0.4 * PROBES * shared && count > 1 ? (total - worst) / (count - 1) : Infinity;
}

/** The start that an end which both notes have gives, at a stretch. Undefined if the recordings cut both ends off. */
function anchorOf(
  heard: HeardNote,
  shape: Shape,
  stretch: number,
): { seconds: number; uncertainty: number } | undefined {
  const [atStart, atEnd] = (['startUncertainty', 'endUncertainty'] as const).map(
    (end) => heard[end] + shape.heard[end],
  );
  if (atStart < Infinity) return { seconds: heard.startSeconds, uncertainty: atStart };
  return atEnd < Infinity ? { seconds: heard.endSeconds - shape.seconds * stretch, uncertainty: atEnd } : undefined;
}

/** Most notes are played as written, and a steady one that plainly is needs no search. */
function placementAtAnySpeed(heard: HeardNote, shape: Shape): Placement {
  const asWritten = roughPlacement(heard, shape, [1]);
  const isPlain = heard.ripple < STEADY_RIPPLE && roughCents(heard, shape, asWritten) < cents(1.01, 1);
  return isPlain ? asWritten : roughPlacement(heard, shape, STRETCHES);
}

function roughPlacement(heard: HeardNote, shape: Shape, stretches: number[]): Placement {
  const anchored = stretches.flatMap((stretch) => {
    const anchor = anchorOf(heard, shape, stretch);
    const steps = anchor ? Math.floor(anchor.uncertainty / SHIFT_SECONDS) : -1;
    return Array.from({ length: 2 * steps + 1 }, (_, i) => ({
      startSeconds: (anchor?.seconds ?? 0) + (i - steps) * SHIFT_SECONDS,
      stretch,
      steps: Math.abs(i - steps),
    }));
  });
  if (anchored.length > 0)
    return cheapest(anchored, (placement) => roughCents(heard, shape, placement) + placement.steps);
  // Both are parts of a longer note, so every shift is tried. Of shifts that fit alike, the smallest is taken.
  const ratio = median(shape.heard.track.pitchHz) / median(heard.track.pitchHz);
  const reach = Math.max(lengthOf(heard), shape.seconds) / 2;
  const shifted = (stretches.length > 1 ? [1, ratio] : stretches).flatMap((stretch) =>
    Array.from({ length: 2 * MOST_SHIFTS + 1 }, (_, i) => ({
      startSeconds: heard.startSeconds + reach * (i / MOST_SHIFTS - 1),
      stretch,
    })),
  );
  return cheapest(
    shifted,
    (each) => roughCents(heard, shape, each) + Math.abs(each.startSeconds - heard.startSeconds) / reach,
  );
}

/** Adds each run to a fit of a later start, a filter's bend and more stretch. Each run has its own unknown phase. */
function addRuns(
  fit: LeastSquares,
  { seconds, pitchHz, radians, weights }: Points,
  deviation: number,
  byBand: boolean,
): void {
  const { length } = seconds;
  const bands = byBand ? bandEnds(pitchHz) : [length];
  const ends: number[] = [];
  for (let end = 1; end <= length; end++)
    if (bands.includes(end) || Math.abs(radians[end] - radians[end - 1]) >= SLIP_RADIANS) ends.push(end);
  const [later, bent, slower, left] = [
    tabulate(length, (k) => -2 * Math.PI * pitchHz[k]),
    tabulate(length, (k) => (pitchHz[k] / BEND_HZ) ** 2),
    tabulate(length, (k) => -2 * Math.PI * pitchHz[k] * seconds[k]),
    radians.slice(),
  ].map((column) => centreBands(column, ends, weights));
  // A contour that does not fit tells less of the speed than one that does.
  const misfit = mean(tabulate(length, (k) => weights[k] * left[k] ** 2));
  const variance = CORRELATED_BLOCKS * Math.max(deviation ** 2, misfit);
  for (let k = 0; k < length; k++) fit.add([later[k], bent[k], slower[k]], left[k], weights[k] / variance);
}

/** Fits a written note at the speed that suits it best, or at a given one. Its start stays where the envelope allows. */
export function fitShape(heard: HeardNote, shape: Shape, givenStretch?: number): Fit {
  const rough = givenStretch ? roughPlacement(heard, shape, [givenStretch]) : placementAtAnySpeed(heard, shape);
  const delay = heard.delayUncertainty + shape.heard.delayUncertainty;
  let { startSeconds, stretch } = rough;
  for (let iteration = 1; ; iteration++) {
    const anchor = anchorOf(heard, shape, stretch) ?? {
      seconds: rough.startSeconds,
      uncertainty: (shape.seconds / MOST_SHIFTS) * 10,
    };
    const leeway = anchor.uncertainty + FOOT_SECONDS;
    const fit = new LeastSquares(givenStretch ? 2 : 3);
    fit.add([1, 0, 0], anchor.seconds - startSeconds, (COVERAGE / leeway) ** 2);
    fit.add([0, 1, 0], 0, 1 / BEND_RADIANS ** 2);
    addRuns(
      fit,
      pointsOf(heard, shape, { startSeconds, stretch }),
      phaseDeviationOf(heard, shape),
      isMultipath(heard, shape),
    );
    let [shift, , growth = 0] = fit.solve();
    const [startUncertainty, stretchUncertainty] = [0, 2].map((i) =>
      i && givenStretch ? 0 : COVERAGE * Math.sqrt(fit.varianceOf(i)),
    );
    const allowed = clamp(startSeconds + shift, anchor.seconds - leeway, anchor.seconds + leeway) - startSeconds;
    if (allowed !== shift) {
      fit.add([1, 0, 0], allowed, 1e18);
      [shift, , growth = 0] = fit.solve();
    }
    startSeconds += shift;
    stretch += clamp(growth, -0.02, 0.02);
    if ((iteration > 1 && Math.abs(shift) < 2e-5 && Math.abs(growth) < 2e-5) || iteration === 8)
      return { startSeconds, stretch, startUncertainty: Math.hypot(startUncertainty, delay), stretchUncertainty };
  }
}

/** A stretch counts this much beside an error in pitch, and so does a length that is out by the same factor. */
const STRETCH_WEIGHT = 0.15;

/**
 * How unlike a written note a heard one is, in cents, at the speed that suits it best. `asWritten` counts that speed too.
 * These are only for choosing between notes.
 */
export function distanceBetween(heard: HeardNote, shape: Shape): { atAnySpeed: number; asWritten: number } {
  const placement = placementAtAnySpeed(heard, shape);
  const seconds = shape.seconds * placement.stretch;
  const excess = Math.max(
    0,
    Math.abs(lengthOf(heard) - seconds) - lengthUncertaintyOf(heard) - lengthUncertaintyOf(shape.heard),
  );
  const atAnySpeed = roughCents(heard, shape, placement) + STRETCH_WEIGHT * cents(seconds + excess, seconds);
  const resized = roughCents(
    heard,
    shape,
    { startSeconds: heard.startSeconds, stretch: 1 },
    lengthOf(heard) / shape.seconds,
  );
  return {
    atAnySpeed: Math.min(atAnySpeed, 2 * resized),
    asWritten: atAnySpeed + STRETCH_WEIGHT * Math.abs(cents(placement.stretch, 1)),
  };
}
