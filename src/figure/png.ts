import { createRequire } from 'node:module';
import type * as ResvgModule from '@resvg/resvg-js';
import { encodePng } from './png-file.js';
import type { Scene } from './scene.js';
import { marksToSvg } from './svg.js';

const load = createRequire(import.meta.url);
const FONT_FILES = ['400Regular/Arimo_400Regular.ttf', '700Bold/Arimo_700Bold.ttf'];

/** Kept from one figure of a batch to the next. */
let paper = new Uint8Array(0);

/** Lays premultiplied RGBA over RGB. Most of it is clear, and is passed over a pixel at a time. */
function composite(over: Uint8Array, rgb: Uint8Array): void {
  const pixels = new Uint32Array(over.buffer, over.byteOffset, over.length / 4);
  for (let i = 0; i < pixels.length; i++) {
    if (pixels[i] === 0) continue;
    const through = (255 - over[4 * i + 3]) / 255;
    for (let k = 0; k < 3; k++) rgb[3 * i + k] = over[4 * i + k] + Math.round(through * rgb[3 * i + k]);
  }
}

/** resvg draws the marks. The rasters are already at the page's resolution, so they are painted straight onto it. */
export function sceneToPng(scene: Scene): Uint8Array {
  const { width, height } = scene;
  if (paper.length !== 3 * width * height) paper = new Uint8Array(3 * width * height);
  paper.fill(255);
  for (const raster of scene.rasters) raster.paint(paper, 3 * (raster.y * width + raster.x), 3 * width);

  const { Resvg } = load('@resvg/resvg-js') as typeof ResvgModule;
  // System fonts would make the bytes differ from one machine to the next.
  const font = {
    loadSystemFonts: false,
    defaultFontFamily: 'Arimo',
    fontFiles: FONT_FILES.map((file) => load.resolve(`@expo-google-fonts/arimo/${file}`)),
  };
  composite(new Resvg(marksToSvg(scene), { font, logLevel: 'off' }).render().pixels, paper);
  return encodePng(paper, width, height, scene.dpi);
}
