// Finds the programs in a folder: one for a project, or one for each group of a class.

import { basename, join, resolve, sep } from 'node:path';
import type { Warn } from '../../errors.js';
import { DISPLAY } from '../../program/includes.js';
import { realPath } from './guard.js';
import { labelOf, statOf } from './inputs.js';
import { C_FILE, entriesOf, hasMain, isSetAside, likeliest, mainsUnder, namesTheSwoop } from './main-programs.js';
import { filesOf } from './programs.js';

/** What the top folder of one project, or of one student's repository, has. */
const PROJECT_MARK = /^(CMakeLists\.txt|main\.c|src|nbproject|(lab|project|checkpoint|week)[ _-]?\d+)$/i;

/** A subfolder, with the programs under it. */
interface Group {
  path: string;
  mains: string[];
}

/** A class's folder may hold the starter project too, so a majority of whole submissions outweighs a project's mark. */
function isProject(folder: string, entries: string[], loose: string[], groups: Group[]): boolean {
  const isMark = (path: string): boolean => PROJECT_MARK.test(basename(path));
  const isCurrent = (path: string): boolean => !isSetAside(basename(path));
  const parts = [...loose, ...groups.map(({ path }) => path)];
  if (parts.length > 1 && parts.filter(isCurrent).length === 1) return true;
  // A class may be kept in Git too, and most of its groups then have one program.
  if (!entries.some(isMark))
    return (
      statOf(join(folder, '.git')) !== undefined &&
      groups.length > 1 &&
      groups.filter(({ mains }) => mains.length === 1 || mains.some(namesTheSwoop)).length + loose.length <
        groups.length / 2
    );
  const isWhole = (program: string): boolean => basename(program) === 'main.c' || namesTheSwoop(program);
  const submissions = groups.filter(({ path, mains }) => isCurrent(path) && !isMark(path) && mains.some(isWhole));
  return submissions.length <= Math.max(1, groups.length / 2);
}

/** Those of some C files that none of the programs is built from. A display's driver is never compiled. */
export function unusedBy(programs: string[], sources: string[]): string[] {
  const used = new Set(sources.length > 0 ? programs.flatMap(filesOf) : []);
  return sources.filter((path) => !used.has(realPath(resolve(path))) && !DISPLAY.test(basename(path)));
}

/** Where no program stands out, the folder itself is given, and opening it says why. */
function programOf(folder: string, mains: string[], warn: Warn): string {
  const left = likeliest(folder, mains, (message) => warn(`${labelOf(folder)}: ${message}`));
  return left.length === 1 ? left[0] : folder;
}

/** A folder whose recordings all lie in subfolders is a class, in which no group should go missing without a word. */
export function warnOfEmptyGroups(folder: string, recordings: string[], programs: string[], warn: Warn): void {
  const { folders } = entriesOf(folder);
  const holds = (group: string, path: string): boolean => (resolve(path) + sep).startsWith(resolve(group) + sep);
  const isClass = recordings.length > 0 && recordings.every((path) => folders.some((group) => holds(group, path)));
  for (const group of isClass ? folders : [])
    if (![...recordings, ...programs].some((path) => holds(group, path)))
      warn(`${labelOf(group)} has no row, since it holds no recording or program. Unzip any archive in it.`);
}

/** In a class, each subfolder is a group, and so is each program at the top. `recordings` have rows already. */
export function programsUnder(folder: string, recordings: string[], warn: Warn): string[] {
  const { files, folders } = entriesOf(folder);
  const loose = files.filter(hasMain);
  const all = folders.map((path) => ({ path, mains: mainsUnder(path) }));
  const groups = all.filter(({ mains }) => mains.length > 0);
  const mains = [...loose, ...groups.flatMap((group) => group.mains)];
  if (mains.length === 0) return [];

  if (isProject(folder, [...files, ...folders], loose, groups)) return [programOf(folder, mains, warn)];
  // An unzipped download has everything one folder down.
  if (loose.length === 0 && groups.length === 1 && all.length === 1)
    return programsUnder(groups[0].path, recordings, warn);

  if (loose.length + groups.length > 1) {
    const empty = all.filter(
      ({ path, mains }) => mains.length === 0 && !recordings.some((file) => file.startsWith(path + sep)),
    );
    for (const { path } of empty) warn(`${labelOf(path)} has no row, since no C file in it has a main().`);
    const helpers = files.filter((path) => C_FILE.test(path) && !loose.includes(path));
    for (const path of unusedBy(loose, helpers))
      warn(`${labelOf(path)} has no row, since it has no main() and no program beside it uses it.`);
  }
  return [...loose, ...groups.map(({ path, mains }) => programOf(path, mains, warn))];
}
