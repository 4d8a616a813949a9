// Hands the compiler the C sources and headers of one folder, and nothing else.

import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { InputError } from '../../errors.js';
import { decodeText } from '../../formats/text.js';
import { LIMITS } from '../../limits.js';
import type { ProgramPlan } from '../../song/program-plan.js';
import type { Performance } from '../../synth/board.js';
import { missingFile, statOf } from './inputs.js';
import { packagePath } from './package-files.js';
import { writeOutput } from './safe-write.js';
import { targetAt } from './targets.js';

const SOURCE_FILE = /\.[ch]$/i;
const SKIPPED_FOLDER = /^(\..*|build|node_modules|pico-sdk|cmake-build.*)$/i;
const DEEPEST = 3;

/** Links are not followed, so nothing outside the folder is listed. */
function sourcesIn(root: string, folder = '', depth = 0): string[] {
  const entries = readdirSync(join(root, folder), { withFileTypes: true });
  const own = entries
    .filter((entry) => entry.isFile() && SOURCE_FILE.test(entry.name))
    .map((entry) => folder + entry.name);
  // A folder with a program of its own is another project, or another student's.
  if (depth > 0 && own.some((path) => /(^|\/)main\.c$/.test(path))) return [];
  const inner =
    depth < DEEPEST ? entries.filter((entry) => entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name)) : [];
  return [
    ...own,
    ...inner.flatMap((entry) => {
      try {
        return sourcesIn(root, `${folder}${entry.name}/`, depth + 1);
      } catch {
        // A folder that cannot be listed holds nothing that the program can use.
        return [];
      }
    }),
  ];
}

function readSource(path: string): string {
  if ((statOf(path)?.size ?? 0) > LIMITS.programFileBytes)
    throw new InputError(`${basename(path)} is larger than the limit of 8 MB.`);
  return decodeText(readFileSync(path));
}

/** `named` is the file that the user gave: the program itself, or a song file. */
export async function performFrom(
  named: string,
  plan: ProgramPlan,
  serial: string | undefined,
): Promise<Omit<Performance, 'cues'>> {
  const paths = plan.files.map((file) => {
    const path = resolve(dirname(named), file.replaceAll('\\', '/'));
    if (!statOf(path)?.isFile()) throw new InputError(`${file}: ${missingFile(path).message}`);
    if (!SOURCE_FILE.test(realpathSync(path)) && path !== resolve(named))
      throw new InputError(`${file} is not a C source.`);
    return realpathSync(path);
  });
  let root = dirname(paths[0]);
  const isOutside = (path: string): boolean =>
    relative(root, path).startsWith('..') || isAbsolute(relative(root, path));
  while (paths.some(isOutside) && root !== dirname(root)) root = dirname(root);
  const files = paths.map((path) => relative(root, path).replaceAll('\\', '/'));
  const folder = {
    paths: [...new Set([...files, ...sourcesIn(root)])],
    read: (path: string): string => readSource(join(root, path)),
  };
  const runtime = Object.fromEntries(
    readdirSync(packagePath('runtime')).map((name) => [name, readFileSync(packagePath(`runtime/${name}`), 'utf8')]),
  );
  const print = async (text: Uint8Array[]): Promise<void> => {
    if (serial !== undefined) await writeOutput(targetAt(serial, { text: '.txt', log: '.log' }), text);
  };
  const { performProgram } = await import('../../program/program.js');
  // V8 would spend twice the compile's own time on optimising Clang, in threads that the compile has to share cores with.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  return performProgram({ ...plan, files }, { folder, runtime, print }).finally(() =>
    setFlagsFromString('--wasm-tiering-budget=13000000'),
  );
}
