import { statSync } from 'node:fs';
import nativePath, { type PlatformPath } from 'node:path';
import { globSync } from 'tinyglobby';

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/**
 * Parts a pattern into the folder that it starts with and a glob. The folder is taken as it is written, since its name
 * may hold brackets, and a Windows path's backslashes would be read as escapes.
 */
export function splitPattern(
  pattern: string,
  path: PlatformPath = nativePath,
  exists: (folder: string) => boolean = isFolder,
): { folder: string; glob: string } {
  let folder = path.parse(pattern).root;
  const parts = pattern.slice(folder.length).split(path.sep === '/' ? '/' : /[/\\]/);
  while (parts.length > 1 && exists(path.join(folder, parts[0]))) folder = path.join(folder, parts.shift() as string);
  const glob = parts.join('/');
  // "take (1)*.wav" means its brackets. Only a glob with alternatives or a negation in them does not.
  return { folder, glob: /\||!\(/.test(glob) ? glob : glob.replace(/(?<!\\)[()]/g, '\\$&') };
}

/** Case is ignored, as on Windows and macOS, where recorders write B.WAV. */
export function filesMatching(pattern: string): string[] {
  const { folder, glob } = splitPattern(pattern);
  const files = globSync(glob, { cwd: folder || '.', expandDirectories: false, caseSensitiveMatch: false });
  // A suite that was written on Windows has to work in CI too.
  if (files.length === 0 && pattern.includes('\\')) return filesMatching(pattern.replaceAll('\\', '/'));
  return files.map((file) => nativePath.join(folder, file));
}

export function filesUnder(folder: string): string[] {
  return globSync('**/*', { cwd: folder }).map((file) => nativePath.join(folder, file));
}
