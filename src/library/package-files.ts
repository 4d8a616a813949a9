// Reads the files that ship with the package. Node's modules are fetched on use, so the library still loads in a browser.

import { InputError } from '../errors.js';
import type { Runtime } from '../program/sources.js';

function fileSystem(): typeof import('node:fs') {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  if (!fs) throw new InputError('C programs and cardinal-wild are read from the package’s files, which needs Node.');
  return fs;
}

/** This module is two folders below the package's root as a source, and three when it is built. */
function urlOf(path: string): URL {
  return new URL(`${import.meta.url.endsWith('.ts') ? '../..' : '../../..'}/${path}`, import.meta.url);
}

export function packageFile(path: string): Uint8Array {
  return fileSystem().readFileSync(urlOf(path));
}

export function runtimeFiles(): Runtime {
  const paths = fileSystem().readdirSync(urlOf('runtime'), { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    paths
      .filter((path) => /\.[ho]$/.test(path))
      .map((path) => path.replaceAll('\\', '/'))
      .map((path) => [path, packageFile(`runtime/${path}`)]),
  );
}
