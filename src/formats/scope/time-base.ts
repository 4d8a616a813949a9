// A table's time column in; its sample rate out, and whether its rows are evenly spaced.

import { InputError, type Warn } from '../../errors.js';
import { fitPolynomial, interpolate, median } from '../../statistics.js';
import { formatHz, significant } from '../../units.js';

export interface TimeBase {
  rate: number;
  /** Set where the rows are not evenly spaced, and so have to be moved onto a grid. */
  resample?: (values: number[]) => number[];
}

/** Times that stray from a line by less than this share of a step are exact enough to trust over a stated rate. */
const EXACT_SHARE = 0.01;
const JITTER_SHARE = 0.25;
/** Filling gaps may make a table this many times longer. Past that it is not one capture. */
const MOST_GROWTH = 20;

/** The last decimal place that the column's largest times were written with. */
function resolutionOf(seconds: number[]): number {
  const extreme =
    Math.abs(seconds[0]) > Math.abs(seconds[seconds.length - 1]) ? seconds.slice(0, 50) : seconds.slice(-50);
  for (let place = 1; place > 1e-15; place /= 10) {
    if (
      extreme.some((time) => Math.abs(time) >= place / 2) &&
      extreme.every((time) => Math.abs(time / place - Math.round(time / place)) < 1e-4)
    )
      return place;
  }
  return 0;
}

/** Finds the rate behind a rising time column, which instruments often round to fewer digits than it needs. */
export function timeBaseOf(seconds: number[], statedRate: number | undefined, warn: Warn): TimeBase {
  const last = seconds.length - 1;
  const elapsed = seconds.map((time) => time - seconds[0]);
  const [origin, step] = fitPolynomial(
    elapsed.map((_, i) => i),
    elapsed,
    1,
  );
  const stray = elapsed.reduce((most, time, i) => Math.max(most, Math.abs(time - origin - step * i)), 0);
  const resolution = resolutionOf(seconds);
  const agrees =
    statedRate && Math.abs(elapsed[last] - last / statedRate) <= Math.max(resolution, 2 * stray, 1e-3 * elapsed[last]);
  if (stray <= Math.max(0.6 * resolution, JITTER_SHARE * step)) {
    const isExact = stray < EXACT_SHARE * step && step > 0;
    if (agrees && (!isExact || Math.abs(statedRate * step - 1) < 1e-5 || step < 100 * resolution))
      return { rate: significant(statedRate, 9) };
    if (statedRate && !agrees)
      warn(
        `the header states ${formatHz(statedRate)} but the time column runs at ${formatHz(1 / step)}. Using the column.`,
      );
    if (step > 0 && Number.isFinite(1 / step)) return { rate: significant(1 / step, 7) };
  }

  const usualStep = median(elapsed.slice(1).map((time, i) => time - elapsed[i]));
  const length = Math.round(elapsed[last] / usualStep) + 1;
  if (!(length <= MOST_GROWTH * seconds.length)) {
    throw new InputError(
      'the time column is too uneven to give a sample rate. Export evenly spaced samples, or give --input-rate.',
    );
  }
  warn(`the rows are not evenly spaced in time, so they are interpolated to ${formatHz(1 / usualStep)}.`);
  const resample = (values: number[]): number[] =>
    Array.from({ length }, (_, i) => interpolate(elapsed, values, i * usualStep));
  return { rate: significant(1 / usualStep, 7), resample };
}
