// Loads the bundled command from V8's code cache, where the build made one for this very Node. That saves up to
// 50 ms. The command and its worker threads both start here.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const BUNDLE = join(__dirname, 'main.cjs');

function cachePath(name: string): string {
  return join(__dirname, `${name}.${process.version}-${process.platform}-${process.arch}.cache`);
}

// A smaller cache loads sooner, so the quickest commands have their own.
const cache = [...(process.argv[2]?.match(/^[a-z]+$/) ?? []), 'all'].map(cachePath).find(existsSync);
const script = new Script(readFileSync(BUNDLE, 'utf8'), {
  filename: BUNDLE,
  cachedData: cache ? readFileSync(cache) : undefined,
});
const bundle = { exports: {} as typeof import('./main.js') };
script.runInThisContext()(bundle, createRequire(BUNDLE), BUNDLE);

export const { main, task, share } = bundle.exports;

/** Keeps the code of every function that has run so far, for one command or for all. */
export function saveCodeCache(name: string): void {
  writeFileSync(cachePath(name), script.createCachedData());
}
