// A note's rough place in; its exact start and stretch out.
// The capture is demodulated along the reference's phase, and what is left is fitted by Gauss-Newton least squares.

import { followTone, type Placement, type ToneBlock } from '../../analysis/tone.js';
import type { Signal } from '../../signal.js';
import { clamp, LeastSquares, largest, mean, sum } from '../../statistics.js';
import type { Shape } from '../reference.js';

/** A note placed by its phase: the matched filter's peak, found by Gauss-Newton and not by search. */
export interface PhaseFit extends Placement {
  /** Where its blocks were last measured, one small step short of the fit. */
  measuredAt: Placement;
  /** Whether the capture's phase follows the reference's all the way. */
  holds: boolean;
  /** In proportion to the inverse variance of `stretch`. */
  certainty: number;
  /** Notes on one clock agree in `stretch` to this. */
  precision: number;
}

/** One block's phase ahead of the reference's, unwrapped along its run. */
export interface PhasePoint {
  seconds: number;
  pitchHz: number;
  radians: number;
  /** The inverse of its variance. */
  weight: number;
}

/** Heavy clipping leaves a fifth of the power outside the fundamental, and the phase is still good. */
const MOST_IMPURITY = 0.3;
/** Filters and the sine table bend the phase by about this much, however clean the capture is. */
const PHASE_FLOOR = 0.015;
const MOST_PHASE_RMS = 0.25;
/** How well the envelope places a note. Where the pitch is steady, the phase adds nothing to it. */
const START_DEVIATION = 0.0005;
const MOST_START_SHIFT = 0.003;
/** A low-pass delays low pitches more than high ones. Its phase bends by up to about this much at this pitch. */
const BEND_DEVIATION = 0.1;
const BEND_HZ = 3000;
/** Notes on one clock agree to this, even when a filter's phase bends their fits. */
const SAME_CLOCK = 0.0015;
const SHORTEST_USUAL_RUN = 8;
const FULL_STEPS = 3;
const ITERATIONS = 7;

/** The unbroken runs of blocks whose phase can be read. The phase between runs is unknown. */
export function phaseRuns(shape: Shape, blocks: ToneBlock[], rate: number): PhasePoint[][] {
  const floor = 0.12 * largest(blocks.map((block) => block.amplitude));
  const runs: PhasePoint[][] = [[]];
  blocks.forEach((block, k) => {
    const model = shape.blocks[k];
    const run = runs[runs.length - 1];
    const isPure = [block, model].every(({ residual, power }) => residual < MOST_IMPURITY * power);
    if (!shape.usable[k] || !isPure || block.amplitude < floor || model.amplitude < 0.12 * shape.peak) {
      if (run.length > 0) runs.push([]);
      return;
    }
    const ahead = block.phase - model.phase;
    const turns = Math.round((ahead - (run.at(-1)?.radians ?? 0)) / (2 * Math.PI));
    const samples = (shape.law.edges[k + 1] - shape.law.edges[k]) * rate;
    const variance = (block.residual / block.power + model.residual / model.power) / samples + PHASE_FLOOR ** 2;
    run.push({
      seconds: block.seconds,
      pitchHz: block.pitchHz,
      radians: ahead - 2 * Math.PI * turns,
      weight: 1 / variance,
    });
  });
  return runs.filter((run) => run.length >= 4);
}

/** What a later start, a filter's bend and more stretch would each do to one point's phase, beside the phase itself. */
interface Row {
  effects: number[];
  radians: number;
  weight: number;
}

/** Each run has its own unknown phase, which taking out its mean removes. */
function centredRows(runs: PhasePoint[][]): Row[] {
  return runs.flatMap((run) => {
    const rows = run.map(({ seconds, pitchHz, radians }) => [
      -2 * Math.PI * pitchHz,
      (pitchHz / BEND_HZ) ** 2,
      -2 * Math.PI * pitchHz * seconds,
      radians,
    ]);
    const total = sum(run.map((point) => point.weight));
    const means = rows[0].map((_, column) => sum(rows.map((row, i) => row[column] * run[i].weight)) / total);
    return rows.map((row, i) => ({
      effects: [row[0] - means[0], row[1] - means[1], row[2] - means[2]],
      radians: row[3] - means[3],
      weight: run[i].weight,
    }));
  });
}

/** Solves for the first `unknowns` effects, with the start drawn toward `startError` and the bend toward none. */
function solve(
  rows: Row[],
  unknowns: number,
  startError: number,
  observed: (row: Row) => number,
): { solution: number[]; errors: number[] } {
  const fit = new LeastSquares(unknowns);
  fit.add([1, 0, 0], startError, 1 / START_DEVIATION ** 2);
  fit.add([0, 1, 0], 0, 1 / BEND_DEVIATION ** 2);
  for (const row of rows) fit.add(row.effects, observed(row), row.weight);
  const solution = fit.solve();
  return {
    solution,
    errors: rows.map((row) => solution.reduce((left, value, k) => left - value * row.effects[k], observed(row))),
  };
}

export function blocksAt(capture: Signal, shape: Shape, placement: Placement): ToneBlock[] {
  return followTone(capture, shape.law, placement);
}

/** Refines a placement. With `keepStretch`, only the start may move. */
export function fitPhase(capture: Signal, shape: Shape, rough: Placement, keepStretch: boolean): PhaseFit {
  let { startSeconds, stretch } = rough;
  for (let iteration = 1; ; iteration++) {
    const measuredAt = { startSeconds, stretch };
    const blocks = blocksAt(capture, shape, measuredAt);
    const runs = phaseRuns(shape, blocks, capture.rate);
    const rows = centredRows(runs);
    const { solution, errors } = solve(
      rows,
      keepStretch ? 2 : 3,
      (rough.startSeconds - startSeconds) / stretch,
      (row) => row.radians,
    );
    const [shift, , growth = 0] = solution;
    // On a slow sweep a later start and more stretch look nearly alike, and full steps can swing between them for ever.
    const stride = iteration <= FULL_STEPS ? 1 : 0.5;
    startSeconds = clamp(
      startSeconds + stride * shift * stretch,
      rough.startSeconds - MOST_START_SHIFT,
      rough.startSeconds + MOST_START_SHIFT,
    );
    stretch *= 1 + clamp(stride * growth, -0.05, 0.05);

    const hasSettled = Math.abs(shift) < 1e-4 && Math.abs(growth) < 3e-4;
    if (!hasSettled && iteration < ITERATIONS) continue;
    // Wrapped codes leave only the ramps readable, and that is enough. Scraps of a phase would fit anything.
    const isReadable =
      rows.length >= Math.max(4, 0.1 * shape.usable.filter(Boolean).length) &&
      rows.length / runs.length >= Math.min(SHORTEST_USUAL_RUN, rows.length / 2);
    const holds = hasSettled && isReadable && mean(errors.map((error) => error * error)) < MOST_PHASE_RMS ** 2;
    // Only the part of the stretch's effect that the other two cannot imitate tells anything about it.
    const distinct = solve(rows, 2, 0, (row) => row.effects[2]).errors;
    return {
      startSeconds,
      stretch,
      measuredAt,
      holds,
      precision: SAME_CLOCK,
      certainty: sum(distinct.map((effect, i) => rows[i].weight * effect * effect)),
    };
  }
}
