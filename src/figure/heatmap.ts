import { frameSeconds, type SpectrogramPlan } from '../analysis/spectrogram.js';
import { clamp, largest } from '../statistics.js';
import { type Axis, drawSideAxis, type Panel, type Range, valueOn } from './axes.js';
import { type ColourMap, PALETTE_SIZE, paletteOf } from './colours.js';
import type { Page } from './page.js';
import type { Box } from './scene.js';

/** A spectrogram reduced to at most one column for each pixel. */
export interface PooledSpectrogram {
  plan: SpectrogramPlan;
  columns: number;
  power: Float32Array;
  /** Where the analysed signal starts and ends on the time axis. */
  seconds: Range;
}

export interface Shading {
  colormap: ColourMap;
  /** Undefined for linear power. */
  dbRange?: number;
}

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
    const [from, centre, to] = [0, 0.5, 1].map((part) => clamp(positionOf((pixel + part) / pixels), 0, count - 1));
    const coversMany = to - from >= 0.999;
    result.first[pixel] = coversMany ? Math.ceil(from - 1e-3) : Math.floor(centre);
    result.last[pixel] = coversMany ? Math.max(result.first[pixel], Math.floor(to - 1e-3)) : result.first[pixel];
    result.blend[pixel] = coversMany ? 0 : centre - Math.floor(centre);
  }
  return result;
}

/** Shrinking keeps the largest value, so that no line or click is lost. Enlarging interpolates. */
function resample(
  values: Float32Array,
  offset: number,
  { first, last, blend }: Sampling,
  out: Float32Array,
  at: number,
  stride: number,
): void {
  for (let pixel = 0; pixel < first.length; pixel++) {
    let value = values[offset + first[pixel]];
    if (blend[pixel] > 0) value += blend[pixel] * (values[offset + first[pixel] + 1] - value);
    for (let i = first[pixel] + 1; i <= last[pixel]; i++) value = Math.max(value, values[offset + i]);
    out[at + pixel * stride] = value;
  }
}

/** Each value's place in the palette, with the peak among the bins on show at the top. */
function paletteLevels(
  { plan, columns, power }: PooledSpectrogram,
  [lowHz, highHz]: Range,
  dbRange: number | undefined,
): Float32Array {
  const [low, high] = [lowHz, highHz].map((hz) => Math.round((hz * plan.fftSize) / plan.rate));
  let peak = Number.MIN_VALUE;
  for (let column = 0; column < columns; column++) {
    peak = Math.max(
      peak,
      largest(
        power.subarray(
          column * plan.bins + Math.min(low, plan.bins - 1),
          column * plan.bins + Math.min(high + 1, plan.bins),
        ),
      ),
    );
  }
  const top = PALETTE_SIZE - 1;
  const levels = new Float32Array(power.length);
  const perNeper = (top * 10) / Math.LN10 / (dbRange ?? 1);
  // Levels a little under the bottom are kept, so that interpolation finds the true edge of a faint line.
  const floor = Math.exp((-1.25 * top) / perNeper);
  for (let i = 0; i < power.length; i++) {
    const share = power[i] / peak;
    levels[i] = dbRange ? (share > floor ? top + perNeper * Math.log(share) : -top / 4) : top * share;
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
  const levels = paletteLevels(spectrogram, frequency.range, shading.dbRange);
  const byRow = new Float32Array(height * columns);
  for (let column = 0; column < columns; column++) resample(levels, column * plan.bins, rows, byRow, column, columns);
  const [palette, line, rgb] = [
    paletteOf(shading.colormap),
    new Float32Array(width),
    new Uint8Array(3 * width * height),
  ];
  for (let row = 0; row < height; row++) {
    resample(byRow, row * columns, across, line, 0, 1);
    colourRow(line, palette, rgb, 3 * width * (height - 1 - row));
  }
  page.rasters.push({ x, y, width, height, rgb });
}

/** Paints a box in the colour of silence. */
export function drawSilence(page: Page, box: Box, { colormap }: Shading): void {
  const rgb = new Uint8Array(3 * box.width * box.height);
  colourRow(new Float32Array(box.width * box.height), paletteOf(colormap), rgb, 0);
  page.rasters.push({ ...box, rgb });
}

/** Draws the bar to the right of `beside`, at its height. */
export function drawColourBar(page: Page, beside: Box, { colormap, dbRange }: Shading): void {
  const box = { ...beside, x: beside.x + beside.width + page.px(12), width: Math.max(1, page.px(12)) };
  const [palette, line, rgb] = [
    paletteOf(colormap),
    new Float32Array(box.width),
    new Uint8Array(3 * box.width * box.height),
  ];
  for (let row = 0; row < box.height; row++)
    colourRow(line.fill((PALETTE_SIZE - 1) * (1 - (row + 0.5) / box.height)), palette, rgb, 3 * box.width * row);
  page.rasters.push({ ...box, rgb });
  drawSideAxis(
    page,
    box,
    dbRange ? { range: [-dbRange, 0], label: 'Power (dB re peak)' } : { range: [0, 1], label: 'Power (share of peak)' },
    1,
  );
}
