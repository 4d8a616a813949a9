import { fileURLToPath } from 'node:url';

/** This module is two folders below the package's root, both in `src/cli` and bundled into `dist/cli`. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}
