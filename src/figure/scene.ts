/** A figure as plain marks in device pixels. The SVG and the PNG are both made from this one description. */
export interface Scene {
  width: number;
  height: number;
  dpi: number;
  /** Its width on paper. Undefined where the user has asked for pixels. */
  inches?: number;
  title: string;
  /** Rasters lie under every other mark. */
  rasters: Raster[];
  marks: Mark[];
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** An RGB picture with exactly one pixel for each of its box's, so that nothing is resampled twice. */
export interface Raster extends Box {
  /** Writes its rows into a larger picture, from the top left byte at `offset`. */
  paint(rgb: Uint8Array, offset: number, rowBytes: number): void;
}

/** A raster's pixels by themselves. */
export function rgbOf({ width, height, paint }: Raster): Uint8Array {
  const rgb = new Uint8Array(3 * width * height);
  paint(rgb, 0, 3 * width);
  return rgb;
}

export interface Paint {
  fill?: string;
  stroke?: string;
  strokeWidth?: number;
  dash?: number[];
  opacity?: number;
}

export type Point = [x: number, y: number];

export interface PathMark extends Paint {
  kind: 'path';
  lines: Point[][];
  closed?: boolean;
  clip?: Box;
}

export interface TextMark {
  kind: 'text';
  text: string;
  /** The anchor point. `y` is the middle of a line of digits. */
  x: number;
  y: number;
  size: number;
  anchor: 'start' | 'middle' | 'end';
  fill: string;
  bold?: boolean;
  /** Reads upward. */
  rotated?: boolean;
}

/** Frames, ticks and grid lines: boxes of whole pixels, so that they come out crisp. */
export interface RulesMark {
  kind: 'rules';
  boxes: Box[];
  /** As `#rrggbb`. */
  fill: string;
}

export type Mark = PathMark | TextMark | RulesMark;

export function cornersOf({ x, y, width, height }: Box): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}
