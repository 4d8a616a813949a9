import { createRequire } from 'node:module';
import type * as ResvgModule from '@resvg/resvg-js';
import { encodePng } from './png-file.js';
import type { Scene } from './scene.js';
import { marksToSvg } from './svg.js';

const load = createRequire(import.meta.url);
const FONT_FILES = ['400Regular/Arimo_400Regular.ttf', '700Bold/Arimo_700Bold.ttf'];

/** Lays premultiplied RGBA over RGB. Most of it is clear, and is passed over a pixel at a time. */
function composite(over: Uint8Array, rgb: Uint8Array): void {
  for (let from = 0, to = 0; from < over.length; from += 4, to += 3) {
    if (over[from + 3] === 0) continue;
    const through = (255 - over[from + 3]) / 255;
    for (let k = 0; k < 3; k++) rgb[to + k] = over[from + k] + Math.round(through * rgb[to + k]);
  }
}

/** resvg draws the marks. The rasters are already at the page's resolution, so they are copied in and never decoded. */
export function sceneToPng(scene: Scene): Uint8Array {
  const { width, height } = scene;
  const rgb = new Uint8Array(3 * width * height).fill(255);
  for (const raster of scene.rasters) {
    const rowBytes = 3 * raster.width;
    for (let row = 0; row < raster.height; row++)
      rgb.set(raster.rgb.subarray(row * rowBytes, (row + 1) * rowBytes), 3 * ((raster.y + row) * width + raster.x));
  }
  const { Resvg } = load('@resvg/resvg-js') as typeof ResvgModule;
  // System fonts would make the bytes differ from one machine to the next.
  const font = {
    loadSystemFonts: false,
    defaultFontFamily: 'Arimo',
    fontFiles: FONT_FILES.map((file) => load.resolve(`@expo-google-fonts/arimo/${file}`)),
  };
  composite(new Resvg(marksToSvg(scene), { font, logLevel: 'off' }).render().pixels, rgb);
  return encodePng(rgb, width, height, scene.dpi);
}
