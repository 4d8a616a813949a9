import { type Figure, figureOf } from '../../figure/output/figure.js';
import type { Scene } from '../../figure/scene.js';
import type { Target } from '../command.js';
import { writeWhole } from './safe-write.js';

export function pngOf(scene: Scene): Uint8Array {
  return figureOf(scene).png();
}

export function writeFigure(scene: Scene, { path, format }: Target): Promise<void> {
  return writeWhole(path, [figureOf(scene)[format as keyof Figure]()]);
}
