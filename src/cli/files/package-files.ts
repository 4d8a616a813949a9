import { fileURLToPath } from 'node:url';

/** This module is three folders below the package's root as a source, and two when it is bundled into `dist/cli`. */
export function packagePath(relative: string): string {
  const root = import.meta.url.endsWith('.ts') ? '../../..' : '../..';
  return fileURLToPath(new URL(`${root}/${relative}`, import.meta.url));
}
