// The commands in the README and the docs, and a place to run them that is laid out as the repository is.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const PAGES = [
  'README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

/** Each line of the page's shell blocks. */
export function commandsIn(page) {
  const blocks = readFileSync(page, 'utf8').matchAll(/```(?:sh|bash|shell|console)\n(.*?)```/gs);
  return [...blocks].flatMap(([, lines]) => lines.split('\n').filter(Boolean));
}

/** Copies what the commands read into `folder`. Returns an environment in which `birdsong` is this checkout's. */
export function prepareWorkspace(folder) {
  for (const name of ['examples', 'fixtures']) cpSync(name, join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'bin'));
  const launcher = join(folder, 'bin/birdsong');
  writeFileSync(launcher, '#!/bin/sh\nexec "$BIRDSONG_NODE" "$BIRDSONG_BIN" "$@"\n');
  chmodSync(launcher, 0o755);
  const PATH = join(folder, 'bin') + delimiter + process.env.PATH;
  return { ...process.env, PATH, BIRDSONG_NODE: process.execPath, BIRDSONG_BIN: resolve('bin/birdsong.js') };
}
