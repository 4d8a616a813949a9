import type { Scene } from '../scene.js';
import { sceneToPng } from './png.js';
import { encodePng } from './png-file.js';
import { sceneToSvg } from './svg.js';

/** A drawn figure, in each format that it can be saved in. */
export interface Figure {
  svg(): string;
  png(): Uint8Array;
}

export function figureOf(scene: Scene): Figure {
  return { svg: () => sceneToSvg(scene, encodePng), png: () => sceneToPng(scene) };
}
