// Writes a scene as PNG. It needs Node, for resvg and zlib.

import type * as ResvgModule from '@resvg/resvg-js';
import { InputError } from '../../errors.js';
import type { Box, Mark, Point, RulesMark, Scene } from '../scene.js';
import { textWidth } from '../typography.js';
import { fontFile, load } from './font.js';
import { encodePng } from './png-file.js';
import { layerToSvg } from './svg.js';

/** A batch's figures share most of their labels, and resvg reads its font anew for each letter. So small layers are kept. */
const keptLayers = new Map<string, Ink>();
const KEPT = { layers: 32, characters: 4000, bytes: 2 ** 20 };
let paper = new Uint8Array(0);

/** A layer's premultiplied RGBA, and which of its pixels are not clear. */
interface Ink {
  pixels: Uint8Array;
  inked: number[];
}

function inkOf(pixels: Uint8Array): Ink {
  const [inked, words] = [[] as number[], new Int32Array(pixels.buffer, pixels.byteOffset, pixels.length / 4)];
  for (let pixel = 0; pixel < words.length; pixel++) if (words[pixel] !== 0) inked.push(pixel);
  return { pixels, inked };
}

function clipOf(mark?: Mark): Box | undefined {
  return mark?.kind === 'path' ? mark.clip : undefined;
}

/** Each run of like marks is a layer. Labels that are aligned alike lie along one axis, so their layer is narrow. */
function layersOf(marks: Mark[]): Mark[][] {
  const layers: Mark[][] = [];
  const keyOf = (mark?: Mark): unknown =>
    mark?.kind === 'text' ? `${mark.anchor} ${mark.rotated} ${mark.bold}` : (clipOf(mark) ?? mark?.kind);
  marks.forEach((mark, i) => {
    if (keyOf(mark) !== keyOf(marks[i - 1])) layers.push([]);
    layers[layers.length - 1].push(mark);
  });
  return layers;
}

/** Points that a mark lies within `reach` of. */
function extentOf(mark: Mark): { points: Point[]; reach: number } {
  if (mark.kind === 'rules') return { points: [], reach: 0 };
  if (mark.kind === 'path') return { points: mark.lines.flat(), reach: (mark.strokeWidth ?? 0) + 1 };
  const long = 1.2 * textWidth(mark.text, mark.size, mark.bold);
  const before = { start: 0, middle: long / 2, end: long }[mark.anchor];
  const ends = [-before, long - before].map(
    (along): Point => (mark.rotated ? [mark.x, mark.y - along] : [mark.x + along, mark.y]),
  );
  return { points: ends, reach: mark.size };
}

/** The whole pixels that a layer can touch. Cropping to them also does its clipping, which can make resvg abort. */
function boundsOf(layer: Mark[], { width, height }: Scene): Box {
  let [left, top, right, bottom] = [width, height, 0, 0];
  for (const { points, reach } of layer.map(extentOf)) {
    for (const [x, y] of points) {
      [left, right] = [Math.min(left, x - reach), Math.max(right, x + reach)];
      [top, bottom] = [Math.min(top, y - reach), Math.max(bottom, y + reach)];
    }
  }
  const limit = clipOf(layer[0]) ?? { x: 0, y: 0, width, height };
  const [x, y] = [Math.max(limit.x, Math.floor(left)), Math.max(limit.y, Math.floor(top))];
  return {
    x,
    y,
    width: Math.min(limit.x + limit.width, Math.ceil(right)) - x,
    height: Math.min(limit.y + limit.height, Math.ceil(bottom)) - y,
  };
}

/** Its binary is an optional dependency, so it is absent where node_modules came from another kind of machine. */
function loadResvg(): typeof ResvgModule {
  try {
    return load('@resvg/resvg-js');
  } catch {
    throw new InputError(
      "a PNG needs resvg's binary for this machine, which is missing. Reinstall birdsong here, with its optional dependencies, or write SVG.",
    );
  }
}

function render(layer: Mark[], box: Box): Ink {
  const svg = layerToSvg(layer, box);
  const kept = keptLayers.get(svg);
  if (kept) return kept;
  const { Resvg } = loadResvg();
  const fontFiles = layer[0].kind === 'text' ? [fontFile(layer[0].bold)] : [];
  const { pixels } = new Resvg(svg, {
    font: { loadSystemFonts: false, defaultFontFamily: 'Arimo', fontFiles },
    logLevel: 'off',
  }).render();
  if (keptLayers.size >= KEPT.layers) keptLayers.clear();
  const ink = inkOf(pixels);
  if (svg.length <= KEPT.characters && pixels.length <= KEPT.bytes) keptLayers.set(svg, ink);
  return ink;
}

function composite({ pixels, inked }: Ink, box: Box, { width }: Scene): void {
  const rgb = paper;
  for (const pixel of inked) {
    const row = Math.floor(pixel / box.width);
    const at = 3 * ((box.y + row) * width + box.x + pixel - row * box.width);
    const through = (255 - pixels[4 * pixel + 3]) / 255;
    for (let k = 0; k < 3; k++) rgb[at + k] = pixels[4 * pixel + k] + Math.round(through * rgb[at + k]);
  }
}

function paintRules({ boxes, fill }: RulesMark, { width }: Scene): void {
  const [rgb, colour] = [paper, Buffer.from(fill.slice(1), 'hex')];
  for (const box of boxes) {
    for (let y = box.y; y < box.y + box.height; y++) {
      for (let at = 3 * (y * width + box.x), i = 0; i < 3 * box.width; i++) rgb[at + i] = colour[i % 3];
    }
  }
}

/** resvg draws the text and the curves. Rasters and rules are whole pixels already, and are painted straight on. */
export function sceneToPng(scene: Scene): Uint8Array {
  const { width, height } = scene;
  if (paper.length !== 3 * width * height) paper = new Uint8Array(3 * width * height);
  paper.fill(255);
  for (const raster of scene.rasters) raster.paint(paper, 3 * (raster.y * width + raster.x), 3 * width);
  for (const layer of layersOf(scene.marks)) {
    for (const mark of layer) if (mark.kind === 'rules') paintRules(mark, scene);
    const box = boundsOf(layer, scene);
    if (box.width > 0 && box.height > 0) composite(render(layer, box), box, scene);
  }
  return encodePng(paper, width, height, scene.dpi);
}
