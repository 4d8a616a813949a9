// Pooled spectrogram columns in; a raster and its colour bar out.

import { frameSeconds, type SpectrogramPlan } from '../../analysis/spectrogram.js';
import type { Signal } from '../../signal.js';
import { clamp, largest, sum } from '../../statistics.js';
import { dbToPower, powerToDb } from '../../units.js';
import type { Box } from '../scene.js';
import { type Axis, drawSideAxis, type Panel, type Range, valueOn } from './axes.js';
import { type ColourMap, PALETTE_SIZE, paletteOf } from './colours.js';
import type { Page } from './page.js';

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

/** Where each pixel falls among evenly spaced values: between two of them, or over several. */
interface Sampling {
  first: Int32Array;
  last: Int32Array;
  /** The share of the way from `first` to the next, where the pixel covers no more than one. */
  blend: Float32Array;
}

function sampling(pixels: number, count: number, positionOf: (share: number) => number): Sampling {
  const result = { first: new Int32Array(pixels), last: new Int32Array(pixels), blend: new Float32Array(pixels) };
  for (let pixel = 0; pixel < pixels; pixel++) {
    const at = (part: number): number => clamp(positionOf((pixel + part) / pixels), 0, count - 1);
    const [from, centre, to] = [at(0), at(0.5), at(1)];
    const coversMany = to - from >= 0.999;
    result.first[pixel] = coversMany ? Math.ceil(from - 1e-3) : Math.floor(centre);
    result.last[pixel] = coversMany ? Math.max(result.first[pixel], Math.floor(to - 1e-3)) : result.first[pixel];
    result.blend[pixel] = coversMany ? 0 : centre - Math.floor(centre);
  }
  return result;
}

/** Shrinking keeps the largest value, so that no line or click is lost. Enlarging interpolates. */
function resampleRow(values: Float32Array, { first, last, blend }: Sampling): Float32Array {
  const row = new Float32Array(first.length);
  for (let pixel = 0; pixel < first.length; pixel++) {
    let value = values[first[pixel]];
    if (blend[pixel] > 0) value += blend[pixel] * (values[first[pixel] + 1] - value);
    for (let i = first[pixel] + 1; i <= last[pixel]; i++) value = Math.max(value, values[i]);
    row[pixel] = value;
  }
  return row;
}

/** The same between whole rows, for one row of pixels. */
function blendRows(rows: Float32Array[], { first, last, blend }: Sampling, pixel: number, out: Float32Array): void {
  const [lower, share] = [rows[first[pixel]], blend[pixel]];
  const upper = rows[first[pixel] + 1] ?? lower;
  for (let x = 0; x < out.length; x++) out[x] = lower[x] + share * (upper[x] - lower[x]);
  for (const row of rows.slice(first[pixel] + 1, last[pixel] + 1))
    for (let x = 0; x < out.length; x++) out[x] = Math.max(out[x], row[x]);
}

/** The largest power among the bins on show. */
function peakOf({ plan, columns, power }: PooledSpectrogram, range: Range): number {
  const [low, high] = range.map((hz) => Math.min(plan.bins - 1, Math.round((hz * plan.fftSize) / plan.rate)));
  let peak = Number.MIN_VALUE;
  for (let column = 0; column < columns; column++)
    peak = Math.max(peak, largest(power.subarray(column * plan.bins + low, column * plan.bins + high + 1)));
  return peak;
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

/** One bin's place in the palette in each column. */
function shadeBin(
  { plan, power }: PooledSpectrogram,
  bin: number,
  peak: number,
  dbRange: number | undefined,
  levels: Float32Array,
): Float32Array {
  const top = PALETTE_SIZE - 1;
  const perNeper = (top * 10) / Math.LN10 / (dbRange ?? 1);
  // Levels a little under the bottom are kept, so that interpolation finds the true edge of a faint line.
  const floor = Math.exp((-1.25 * top) / perNeper);
  for (let column = 0; column < levels.length; column++) {
    const share = power[column * plan.bins + bin] / peak;
    levels[column] = dbRange ? (share > floor ? top + perNeper * Math.log(share) : -top / 4) : top * share;
  }
  return levels;
}

function colourRow(levels: Float32Array, palette: Uint8Array, rgb: Uint8Array, offset: number): void {
  for (let x = 0, at = offset; x < levels.length; x++) {
    const colour = 3 * Math.max(0, Math.min(PALETTE_SIZE - 1, (levels[x] + 0.5) | 0));
    rgb[at++] = palette[colour];
    rgb[at++] = palette[colour + 1];
    rgb[at++] = palette[colour + 2];
  }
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
  const [peak, levels] = [topPower(spectrogram, frequency.range, shading), new Float32Array(columns)];
  const byBin = Array.from({ length: plan.bins }, (_, bin) =>
    resampleRow(shadeBin(spectrogram, bin, peak, shading.dbRange, levels), across),
  );
  addRaster(page, { x, y, width, height }, shading, (row, line) => blendRows(byBin, rows, row, line));
}

/** Adds a picture whose rows, from the bottom up, `fill` gives as places in the palette. */
function addRaster(page: Page, box: Box, { colormap }: Shading, fill: (row: number, line: Float32Array) => void): void {
  const paint = (rgb: Uint8Array, offset: number, rowBytes: number): void => {
    const [palette, line] = [paletteOf(colormap), new Float32Array(box.width)];
    for (let row = 0; row < box.height; row++) {
      fill(row, line);
      colourRow(line, palette, rgb, offset + rowBytes * (box.height - 1 - row));
    }
  };
  page.rasters.push({ ...box, paint });
}

/** Paints a box in the colour of silence. */
export function drawSilence(page: Page, box: Box, shading: Shading): void {
  addRaster(page, box, shading, () => {});
}

/** Draws the bar to the right of `beside`, at its height. */
export function drawColourBar(page: Page, beside: Box, shading: Shading): void {
  const { dbRange, absolute } = shading;
  const top = absolute?.topDb ?? 0;
  const box = { ...beside, x: beside.x + beside.width + page.px(12), width: Math.max(1, page.px(12)) };
  addRaster(page, box, shading, (row, line) => line.fill(((PALETTE_SIZE - 1) * (row + 0.5)) / box.height));
  drawSideAxis(
    page,
    box,
    dbRange
      ? { range: [top - dbRange, top], label: absolute ? `Level (${absolute.unit})` : 'Power (dB re peak)' }
      : { range: [0, 1], label: 'Power (share of peak)' },
    1,
  );
}
