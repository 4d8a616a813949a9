// Draws a spectrogram's pooled columns as a raster, with its colour bar.

import { keepLarger } from '../../analysis/bins.js';
import { frameSeconds, type SpectrogramPlan } from '../../analysis/spectrogram.js';
import { memoized } from '../../memo.js';
import type { Signal } from '../../signal.js';
import { clamp, largest, sum } from '../../statistics.js';
import { dbToPower, powerToDb } from '../../units.js';
import type { Box } from '../scene.js';
import { type Axis, drawSideAxis, type Panel, type Range, valueOn } from './axes.js';
import { type ColourMap, paletteOf } from './colours.js';
import type { Page } from './page.js';
import { colourRow, ONE, resampleRow, rowAt, type ShadedRow, sampling, shaded, TOP } from './pixels.js';

/** A spectrogram reduced to at most one column for each pixel. */
export interface PooledSpectrogram {
  plan: SpectrogramPlan;
  columns: number;
  power: Float32Array;
  /** Where the analysed signal starts and ends on the time axis. */
  seconds: Range;
  unit: Signal['unit'];
}

export interface Shading {
  colormap: ColourMap;
  /** Undefined for linear power. */
  dbRange?: number;
  /** Where the colours stand for true levels: the level at their top, and its unit. Otherwise the top is the peak. */
  absolute?: { topDb: number; unit: string };
}

/** Dither at 16 bits lies under this in every bin, even where it is shaped. */
const SILENT_DB = -90;

/** Room on the right for the colour bar and its axis, in units. */
export const COLOUR_BAR_MARGIN = 84;

/** The most that any column has in each bin. */
const binPeaksOf = memoized(({ plan, columns, power }: PooledSpectrogram): Float32Array => {
  const peaks = new Float32Array(plan.bins);
  keepLarger({ powers: power, stride: plan.bins, count: columns }, 0, columns, peaks);
  return peaks;
});

/** The largest power among the bins on show. */
function peakOf(spectrogram: PooledSpectrogram, range: Range): number {
  const { plan } = spectrogram;
  const [low, high] = range.map((hz) => Math.min(plan.bins - 1, Math.round((hz * plan.fftSize) / plan.rate)));
  return Math.max(Number.MIN_VALUE, largest(binPeaksOf(spectrogram).subarray(low, high + 1)));
}

/** A bin's power under a sine of 0 dB: one that fills the scale, or one of 1 V RMS. */
function zeroDbPower({ plan, unit }: PooledSpectrogram): number {
  return (sum(plan.window) / 2) ** 2 * (unit === 'volt' ? 2 : 1);
}

/** The strongest line on show, in dBFS or dBV. */
export function peakDb(spectrogram: PooledSpectrogram, range: Range): number {
  return powerToDb(peakOf(spectrogram, range) / zeroDbPower(spectrogram));
}

/** Whether it holds nothing but zeros, or a converter's dither. */
export function isSilent(spectrogram: PooledSpectrogram, range: Range): boolean {
  return peakDb(spectrogram, range) < (spectrogram.unit === 'volt' ? 2 : 1) * SILENT_DB;
}

function topPower(spectrogram: PooledSpectrogram, range: Range, { absolute }: Shading): number {
  if (absolute) return zeroDbPower(spectrogram) * dbToPower(absolute.topDb);
  return isSilent(spectrogram, range) ? Number.MAX_VALUE : peakOf(spectrogram, range);
}

/** Paints the part of the panel that the signal covers. Above Nyquist, and outside the signal, it stays blank. */
export function drawHeatmap(
  page: Page,
  panel: Panel,
  time: Axis,
  frequency: Axis,
  spectrogram: PooledSpectrogram,
  shading: Shading,
): void {
  const { plan, columns, seconds } = spectrogram;
  const [x, right] = seconds.map((edge) => clamp(Math.round(panel.xOf(edge)), panel.x, panel.x + panel.width));
  const y = clamp(Math.round(panel.yOf(plan.rate / 2)), panel.y, panel.y + panel.height);
  const [width, height] = [right - x, panel.y + panel.height - y];
  if (width < 1 || height < 1) return;

  const rows = sampling(
    height,
    plan.bins,
    (share) => (valueOn(frequency, (share * height) / panel.height) * plan.fftSize) / plan.rate,
  );
  const across = sampling(width, columns, (share) => {
    const frame =
      ((valueOn(time, (x - panel.x + share * width) / panel.width) - seconds[0] - frameSeconds(plan, 0)) * plan.rate) /
      plan.hop;
    return ((frame + 0.5) * columns) / plan.count - 0.5;
  });
  const places = shaded(spectrogram.power, topPower(spectrogram, frequency.range, shading), shading.dbRange);
  const room = new Int32Array(plan.bins * width);
  const byBin = Array.from({ length: plan.bins }, (_, bin) =>
    resampleRow(places.subarray(bin), plan.bins, across, room.subarray(bin * width, (bin + 1) * width)),
  );
  addRaster(page, { x, y, width, height }, shading, (row) => rowAt(byBin, rows, row));
}

/** Adds a picture whose rows count from the bottom up. */
function addRaster(page: Page, box: Box, { colormap }: Shading, rowOf: (row: number) => ShadedRow): void {
  const paint = (rgb: Uint8Array, offset: number, rowBytes: number): void => {
    const palette = paletteOf(colormap);
    for (let row = 0; row < box.height; row++)
      colourRow(rowOf(row), palette, rgb, offset + rowBytes * (box.height - 1 - row));
  };
  page.rasters.push({ ...box, paint });
}

/** Paints a box in the colour of silence. */
export function drawSilence(page: Page, box: Box, shading: Shading): void {
  const bottom = new Int32Array(box.width);
  addRaster(page, box, shading, () => [bottom, bottom, 0]);
}

/** Draws the bar to the right of `beside`, at its height. */
export function drawColourBar(page: Page, beside: Box, shading: Shading): void {
  const { dbRange, absolute } = shading;
  const top = absolute?.topDb ?? 0;
  const box = { ...beside, x: beside.x + beside.width + page.px(12), width: Math.max(1, page.px(12)) };
  const [lowest, highest] = [0, TOP].map((place) => new Int32Array(box.width).fill(place));
  addRaster(page, box, shading, (row) => [lowest, highest, Math.round((ONE * (row + 0.5)) / box.height)]);
  drawSideAxis(
    page,
    box,
    dbRange
      ? { range: [top - dbRange, top], label: absolute ? `Level (${absolute.unit})` : 'Power (dB re peak)' }
      : { range: [0, 1], label: 'Power (share of peak)' },
    1,
  );
}
