import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const BIN = resolve('bin/birdsong.js');

/** Runs the built command in a folder. */
export function birdsong(cwd, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    maxBuffer: 2 ** 28,
    ...options,
  });
  const out = stdout.toString();
  return {
    status,
    out,
    bytes: stdout,
    err: stderr.toString(),
    json: () =>
      out
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
  };
}

/** Runs a script in which `"$0" "$1"` is the command. */
export const inShell = (folder, script) =>
  spawnSync('bash', ['-c', script, process.execPath, BIN], { cwd: folder, encoding: 'utf8' });
