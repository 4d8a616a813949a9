import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, scratchFolder } from '../support/files.js';

/** MIPS GCC has XC32's _Accum. Everything else is compiled for this machine. */
export const TOOLCHAINS = {
  pic32: {
    compiler: 'mipsel-linux-gnu-gcc',
    flags: ['-static', '-fsingle-precision-constant', '-ffp-contract=off', '-w'],
    runner: ['qemu-mipsel'],
  },
  native: { compiler: 'gcc', flags: ['-ffp-contract=off', '-w'], runner: [] },
};

export const toolchainFor = (board) => TOOLCHAINS[board === 'pic32' ? 'pic32' : 'native'];

/** Compiles a reference program around `input`, runs it, and returns its lines. */
export function runC(program, input, { compiler, flags, runner }) {
  const folder = scratchFolder();
  const binary = join(folder, 'program');
  writeFileSync(join(folder, 'input.h'), input);
  execFileSync(
    compiler,
    [...flags, '-fmax-errors=1', '-I', folder, fixture(`firmware/${program}`), '-o', binary, '-lm'],
    { stdio: 'pipe' },
  );
  const [command, ...args] = [...runner, binary];
  return execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 28 })
    .trimEnd()
    .split('\n');
}
