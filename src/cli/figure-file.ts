import { sceneToPng } from '../figure/png.js';
import type { Scene } from '../figure/scene.js';
import { sceneToSvg } from '../figure/svg.js';
import type { Target } from './command.js';
import { writeWhole } from './safe-write.js';

export function writeFigure(scene: Scene, { path, format }: Target): Promise<void> {
  return writeWhole(path, [format === 'svg' ? sceneToSvg(scene) : sceneToPng(scene)]);
}
