import { columnExtremes } from '../../analysis/levels.js';
import { type Contour, timeOf } from '../../pitch-track.js';
import { type Signal, secondsOf } from '../../signal.js';
import { largest, smallest } from '../../statistics.js';
import type { Point } from '../scene.js';
import type { Panel, Range } from './axes.js';
import type { Page } from './page.js';

/** A signal reduced to what a panel of a given width can show. */
export interface Trace {
  lows: Float32Array;
  highs: Float32Array;
  /** True where there is room to draw each sample as a step, which `lows` and `highs` then both hold. */
  isSteps: boolean;
  seconds: Range;
}

/** With fewer pixels than this to a sample, steps cannot be told from a line. */
const PIXELS_PER_STEP = 1;
const SMALLEST_CYCLE_PIXELS = 4;

export function traceOf(signal: Signal, startSeconds: number, pixels: number): Trace {
  const seconds: Range = [startSeconds, startSeconds + secondsOf(signal)];
  if (signal.length * PIXELS_PER_STEP > pixels)
    return { ...columnExtremes(signal, Math.max(1, pixels)), isSteps: false, seconds };
  const samples = signal.read(0, signal.length);
  return { lows: samples, highs: samples, isSteps: true, seconds };
}

/** Widens each column's extremes over its neighbours'. Cycles only a few pixels long would otherwise draw a moiré. */
export function blendCycles(trace: Trace, pitchHz: number): Trace {
  const cyclePixels = trace.highs.length / (trace.seconds[1] - trace.seconds[0]) / pitchHz;
  if (trace.isSteps || !(cyclePixels > 0.9 && cyclePixels < SMALLEST_CYCLE_PIXELS)) return trace;
  const reach = Math.ceil(cyclePixels / 2);
  const widen = (edge: Float32Array, pick: typeof largest): Float32Array =>
    edge.map((_, i) => pick(edge.subarray(Math.max(0, i - reach), i + reach + 1)));
  return { ...trace, lows: widen(trace.lows, smallest), highs: widen(trace.highs, largest) };
}

/** The trace's range with a margin. A flat trace still gets a range to sit in. */
export function rangeOf({ lows, highs }: Trace, marginAbove = 0.08, marginBelow = 0.08): Range {
  const [low, high] = [smallest(lows), largest(highs)];
  if (high - low <= 1e-6 * Math.abs(high))
    return [low - Math.max(1, Math.abs(low)), high + Math.max(1, Math.abs(high))];
  return [low - marginBelow * (high - low), high + marginAbove * (high - low)];
}

/** `values` across a span of time, each at the middle of its own part. */
export function pointsAcross(panel: Panel, values: Float32Array, [from, to]: Range): Point[] {
  return Array.from(
    values,
    (value, i): Point => [panel.xOf(from + ((to - from) * (i + 0.5)) / values.length), panel.yOf(value)],
  );
}

export function drawTrace(page: Page, panel: Panel, { lows, highs, isSteps, seconds }: Trace, colour: string): void {
  const top = pointsAcross(panel, highs, seconds);
  if (isSteps) {
    const half = (panel.xOf(seconds[1]) - panel.xOf(seconds[0])) / highs.length / 2;
    page.path(
      [
        top.flatMap(([x, y]): Point[] => [
          [x - half, y],
          [x + half, y],
        ]),
      ],
      { stroke: colour, strokeWidth: 1.2 },
      { clip: panel },
    );
  } else {
    page.path(
      [[...top, ...pointsAcross(panel, lows, seconds).reverse()]],
      { fill: colour, stroke: colour, strokeWidth: 0.7 },
      { closed: true, clip: panel },
    );
  }
}

/** One line for each note in view, with no more points than it has pixels. */
export function contourLines(
  panel: Panel,
  contours: Contour[],
  values: (contour: Contour) => Float32Array = (contour) => contour.pitchHz,
): Point[][] {
  return contours.flatMap((contour) => {
    const [left, right] = [panel.xOf(contour.startSeconds), panel.xOf(contour.endSeconds)];
    if (right < panel.x || left > panel.x + panel.width) return [];
    const series = values(contour);
    const stride = Math.max(1, Math.floor(series.length / Math.max(1, right - left)));
    const points: Point[] = [];
    for (let i = 0; i < series.length + stride - 1; i += stride) {
      const index = Math.min(i, series.length - 1);
      points.push([panel.xOf(timeOf(contour, index)), panel.yOf(series[index])]);
    }
    return [points];
  });
}
