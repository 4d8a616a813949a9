// Colours powers from a palette, and scales them to rows of pixels of any size.

import { inPieces, ROOM, simdKernel } from '../../kernel/kernel.js';
import { clamp } from '../../statistics.js';
import { PALETTE_SIZE } from './colours.js';

/** Places in the palette, and shares of the way between two, are fixed-point numbers with this many fraction bits. */
const FRACTION_BITS = 9;
export const ONE = 1 << FRACTION_BITS;

export const TOP = ONE * (PALETTE_SIZE - 1);

/** Each power's place, with `peak` at the top. With no `dbRange`, places are in proportion to the power. */
export function shaded(power: Float32Array, peak: number, dbRange: number | undefined): Int32Array {
  const places = new Int32Array(power.length);
  const perNeper = (TOP * 10) / Math.LN10 / (dbRange ?? 1);
  // Single precision holds neither a greater range nor a fainter peak.
  const kernel = dbRange && dbRange <= 300 && peak > 1e-30 && simdKernel();
  if (kernel) {
    inPieces(
      power,
      kernel.in.floats,
      (count) => kernel.run.shade(count, 1 / peak, TOP, perNeper),
      kernel.out.ints,
      places,
    );
    return places;
  }
  for (let i = 0; i < power.length; i++) {
    const share = Math.min(1, power[i] / peak);
    // Places a little under the bottom are kept, so that interpolation finds the true edge of a faint line.
    places[i] = dbRange ? Math.max(-TOP / 4, TOP + perNeper * Math.log(share)) : TOP * share;
  }
  return places;
}

/** Where each pixel falls among evenly spaced values: between two of them, or over several. */
interface Sampling {
  first: Int32Array;
  last: Int32Array;
  /** The share of the way from `first` to the next, where the pixel covers no more than one. */
  blend: Int32Array;
}

export function sampling(pixels: number, count: number, positionOf: (share: number) => number): Sampling {
  const result = { first: new Int32Array(pixels), last: new Int32Array(pixels), blend: new Int32Array(pixels) };
  const at = (pixel: number): number => clamp(positionOf(pixel / pixels), 0, count - 1);
  for (let pixel = 0, from = at(0); pixel < pixels; pixel++) {
    const to = at(pixel + 1);
    if (to - from >= 0.999) {
      result.first[pixel] = Math.ceil(from - 1e-3);
      result.last[pixel] = Math.max(result.first[pixel], Math.floor(to - 1e-3));
    } else {
      const centre = at(pixel + 0.5);
      result.first[pixel] = result.last[pixel] = Math.floor(centre);
      result.blend[pixel] = ONE * (centre - Math.floor(centre)) + 0.5;
    }
    from = to;
  }
  return result;
}

/**
 * Fills a row of pixels from every `stride`th place. Shrinking keeps the largest, so that no line or click is lost.
 * Enlarging interpolates.
 */
export function resampleRow(
  places: Int32Array,
  stride: number,
  { first, last, blend }: Sampling,
  row: Int32Array,
): Int32Array {
  for (let pixel = 0; pixel < row.length; pixel++) {
    const from = first[pixel] * stride;
    let place = places[from];
    if (blend[pixel] > 0) place += (blend[pixel] * (places[from + stride] - place)) >> FRACTION_BITS;
    for (let i = from + stride; i <= last[pixel] * stride; i += stride) if (places[i] > place) place = places[i];
    row[pixel] = place;
  }
  return row;
}

/** The same between whole rows, for one row of pixels. */
export function rowAt(rows: Int32Array[], { first, last, blend }: Sampling, pixel: number): ShadedRow {
  const lower = rows[first[pixel]];
  if (last[pixel] === first[pixel]) return [lower, rows[first[pixel] + 1] ?? lower, blend[pixel]];
  const most = lower.slice();
  for (const row of rows.slice(first[pixel] + 1, last[pixel] + 1))
    for (let x = 0; x < most.length; x++) if (row[x] > most[x]) most[x] = row[x];
  return [most, most, 0];
}

/** Places in the palette, a share of the way from one row of them to another. */
export type ShadedRow = [lower: Int32Array, upper: Int32Array, share: number];

export function colourRow(
  [lower, upper, share]: ShadedRow,
  palette: Int32Array,
  rgb: Uint8Array,
  offset: number,
): void {
  const kernel = lower.length <= ROOM.piece && simdKernel();
  if (kernel) {
    kernel.in.ints.set(lower);
    kernel.upper.set(upper);
    kernel.palette.set(palette);
    kernel.run.colour(lower.length, share);
    rgb.set(kernel.out.bytes.subarray(0, 3 * lower.length), offset);
    return;
  }
  for (let x = 0; x < lower.length; x++) {
    const place = (lower[x] + ((share * (upper[x] - lower[x])) >> FRACTION_BITS) + ONE / 2) >> FRACTION_BITS;
    for (let k = 0; k < 3; k++) rgb[offset + 3 * x + k] = palette[Math.max(0, place)] >> (8 * k);
  }
}
