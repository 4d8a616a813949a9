import type { Warn } from '../../errors.js';
import { type Figure, figureOf } from '../../figure/output/figure.js';
import type { Scene } from '../../figure/scene.js';
import type { Content } from '../../formats/recording.js';

export function figureContent(scene: Scene, format: string, warn: Warn): Content {
  return [figureOf(scene, warn)[format as keyof Figure]()];
}

export function pngOf(scene: Scene): Uint8Array {
  return figureOf(scene).png();
}
