// Writes a scene as SVG, with real text and each raster as an embedded PNG.

import { escapeMarkup } from '../../formats/text.js';
import { clamp } from '../../statistics.js';
import { roundTo } from '../../units.js';
import {
  type Box,
  cornersOf,
  type Mark,
  type PathMark,
  type Raster,
  rgbOf,
  type Scene,
  type TextMark,
} from '../scene.js';
import { FONT_FAMILY } from '../typography.js';
import { dataUrl } from './data-url.js';

/** Node and a browser each have their own. */
type PngEncoder = (rgb: Uint8Array, width: number, height: number) => Uint8Array;

/** From the middle of a line of digits down to its baseline, as a share of the size. */
export const BASELINE_DROP = 0.35;
/** Far outside any page. Renderers mishandle coordinates much larger than this. */
export const FAR = 1e6;

function number(value: number): number {
  return Math.round(10 * clamp(value, -FAR, FAR)) / 10;
}

function attributes(values: Record<string, string | number | undefined | false>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined || value === false ? '' : ` ${name}="${value}"`))
    .join('');
}

function boxAttributes({ x, y, width, height }: Box): string {
  return attributes({ x, y, width, height });
}

function textElement({ text, x, y, size, anchor, fill, bold, rotated }: TextMark): string {
  const transform = rotated && `rotate(-90 ${number(x)} ${number(y)})`;
  const place = {
    x: number(x),
    y: number(y + BASELINE_DROP * size),
    transform,
    'text-anchor': anchor !== 'start' && anchor,
  };
  return `<text${attributes({ ...place, 'font-size': number(size), 'font-weight': bold && 'bold', fill })}>${escapeMarkup(text)}</text>`;
}

function pathElement(
  { lines, closed, fill = 'none', stroke, strokeWidth, dash, opacity }: PathMark,
  clipId?: string,
): string {
  const d = lines
    .map((points) => `M${points.map(([x, y]) => `${number(x)} ${number(y)}`).join(' ')}${closed ? 'Z' : ''}`)
    .join('');
  const paint = {
    fill,
    stroke,
    'stroke-width': strokeWidth && number(strokeWidth),
    'stroke-dasharray': dash?.map(number).join(' '),
  };
  const faded = { [fill === 'none' ? 'stroke-opacity' : 'fill-opacity']: opacity };
  return `<path${attributes({ ...paint, ...faded, 'clip-path': clipId && `url(#${clipId})`, d })}/>`;
}

function imageElement(raster: Raster, encodePng: PngEncoder): string {
  const url = dataUrl('image/png', encodePng(rgbOf(raster), raster.width, raster.height));
  return `<image${boxAttributes(raster)} preserveAspectRatio="none" xlink:href="${url}"/>`;
}

function markElements(marks: Mark[]): string[] {
  const clips = [
    ...new Set(marks.flatMap((mark) => (mark.kind === 'path' && mark.clip ? [boxAttributes(mark.clip)] : []))),
  ];
  const element = (mark: Mark): string => {
    if (mark.kind === 'text') return textElement(mark);
    if (mark.kind === 'rules')
      return pathElement({ kind: 'path', lines: mark.boxes.map(cornersOf), closed: true, fill: mark.fill });
    return pathElement(mark, mark.clip && `panel${clips.indexOf(boxAttributes(mark.clip))}`);
  };
  return [...clips.map((box, i) => `<clipPath id="panel${i}"><rect${box}/></clipPath>`), ...marks.map(element)];
}

function document({ x, y, width, height }: Box, elements: string[], inches?: number): string {
  const namespaces = { xmlns: 'http://www.w3.org/2000/svg', 'xmlns:xlink': 'http://www.w3.org/1999/xlink' };
  const root = attributes({
    ...namespaces,
    width: inches ? `${roundTo(inches, 4)}in` : width,
    height: inches ? `${roundTo((inches * height) / width, 4)}in` : height,
    viewBox: `${x} ${y} ${width} ${height}`,
    'font-family': FONT_FAMILY,
    'stroke-linejoin': 'round',
  });
  return `<svg${root}>\n${elements.join('\n')}\n</svg>\n`;
}

export function sceneToSvg({ width, height, inches, title, rasters, marks }: Scene, encodePng: PngEncoder): string {
  const paper = [`<title>${escapeMarkup(title)}</title>`, '<rect width="100%" height="100%" fill="#fff"/>'];
  return document(
    { x: 0, y: 0, width, height },
    [...paper, ...rasters.map((raster) => imageElement(raster, encodePng)), ...markElements(marks)],
    inches,
  );
}

/** Some of a scene's marks, on no background and cropped to `box` in place of any clipping. */
export function layerToSvg(marks: Mark[], box: Box): string {
  return document(box, markElements(marks.map((mark) => ({ ...mark, clip: undefined }))));
}
