// Loads the bundled command from V8's code cache, where the build made one for this very Node. That saves up to
// 50 ms. The command and its worker threads both start here.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const BUNDLE = join(__dirname, 'main.cjs');
const CACHE = join(__dirname, `main.${process.version}-${process.platform}-${process.arch}.cache`);

const cachedData = existsSync(CACHE) ? readFileSync(CACHE) : undefined;
const script = new Script(readFileSync(BUNDLE, 'latin1'), { filename: BUNDLE, cachedData });
const bundle = { exports: {} as typeof import('./main.js') };
// A cached script cannot use import() by itself.
script.runInThisContext()(bundle, createRequire(BUNDLE), BUNDLE, (name: string) => import(name));

export const { main, task, share } = bundle.exports;

/** Keeps the code of every function that has run so far. */
export function saveCodeCache(): void {
  writeFileSync(CACHE, script.createCachedData());
}
