import { ignoreWarnings, type Warn } from '../../errors.js';
import type { Scene } from '../scene.js';
import { warnOfMissingCharacters } from './font.js';
import { sceneToPdf } from './pdf.js';
import { sceneToPng } from './png.js';
import { encodePng } from './png-file.js';
import { sceneToSvg } from './svg.js';

/** A drawn figure, in each format that it can be saved in. */
export interface Figure {
  svg(): string;
  png(): Uint8Array;
  pdf(): Uint8Array;
}

export function figureOf(scene: Scene, warn: Warn = ignoreWarnings): Figure {
  const inOurFont = (write: (scene: Scene) => Uint8Array) => (): Uint8Array => {
    warnOfMissingCharacters(scene, warn);
    return write(scene);
  };
  return { svg: () => sceneToSvg(scene, encodePng), png: inOurFont(sceneToPng), pdf: inOurFont(sceneToPdf) };
}
