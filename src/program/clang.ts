// Runs Clang, which is WebAssembly itself and sees only the files that it is handed.
//
// Its C differs from the chips' in these ways:
// - The maths library may differ in a float's last place, and no multiply and add are fused.
// - An _Accum beside an integer, or in a constant expression, follows Clang's rounding of the steps between.
// - A shift by 32 or more wraps its count, so `1u << 32` is 1, where Arm gives 0.
// - An enum has 4 bytes, where GCC for Arm gives it the fewest that hold its values. A long double has 16, not 8.
// - An integer division by zero is an error. An unaligned access is not, though it faults on an RP2040 or a PIC32.
// - rand() gives newlib's sequence on a Pico, but not XC32's on a PIC32.

import { commands, Exit, type Tree } from '@yowasp/clang';
import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { compilerError } from './compiler-errors.js';

const STACK_BYTES = 256 * 1024;

/** Old C that GCC takes with a warning. */
const LENIENT = [
  'implicit-function-declaration',
  'implicit-int',
  'int-conversion',
  'incompatible-pointer-types',
  'incompatible-function-pointer-types',
  'return-mismatch',
];
export const PROGRAM_FLAGS = [
  ...[
    '-std=gnu11',
    '-O0',
    '-w',
    '-fwrapv',
    '-ffp-contract=off',
    '-fgnu89-inline',
    '-fno-color-diagnostics',
    '-ferror-limit=3',
    '-Dmain=program_main',
  ],
  ...['-fsanitize-coverage=trace-pc,no-prune', '-fsanitize=null', '-fsanitize-trap=null', '-I/include', '-I/program'],
  ...['-S', '-emit-llvm', '-gline-tables-only', '-fno-discard-value-names'],
  ...LENIENT.map((name) => `-Wno-${name}`),
];
export const CHIP_FLAGS = {
  pico: ['-funsigned-char', '-include', 'birdsong/pico.h'],
  pic32: [
    '-ffixed-point',
    '-Xclang',
    '-cl-single-precision-constant',
    '-D__PIC32MX__',
    '-D__XC32',
    '-include',
    'birdsong/plib.h',
  ],
};
export const LINK_FLAGS = [
  ...['--no-entry', '--lto-O0', '--import-undefined', '--export-table', '--export-if-defined=program_main'],
  '-Map=map',
  // With the stack at the bottom of memory, an overflow traps.
  ...[
    '--stack-first',
    '-z',
    `stack-size=${STACK_BYTES}`,
    `--initial-memory=${LIMITS.programBytes}`,
    `--max-memory=${LIMITS.programBytes}`,
  ],
];

export function treeOf(files: Iterable<[string, string | Uint8Array]>): Tree {
  const root: Tree = {};
  for (const [path, text] of files) {
    const names = path.split('/').filter((name) => name && name !== '.' && name !== '..');
    let folder = root;
    for (const name of names.slice(0, -1)) {
      if (typeof folder[name] !== 'object') folder[name] = {};
      folder = folder[name] as Tree;
    }
    folder[names[names.length - 1]] = text;
  }
  return root;
}

export function textOf(file: Tree[string]): string {
  return typeof file === 'string' ? file : new TextDecoder().decode(file as Uint8Array);
}

export function clang(args: string[], files: Tree, missingHeaders: string[] = []): { made: Tree; output: string } {
  let output = '';
  const keep = (bytes: Uint8Array | null): void => {
    if (bytes && output.length < 1e5) output += new TextDecoder().decode(bytes);
  };
  try {
    const made = commands.clang(args, files, { stdout: keep, stderr: keep, synchronously: true }) as Tree;
    return { made, output };
  } catch (error) {
    // After a fatal error in the program, Clang ends with a trap.
    if (error instanceof Exit || /error: /.test(output)) throw compilerError(output, missingHeaders);
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError)
      throw new InputError('the compiler ran out of memory or stack on this program.');
    throw error;
  }
}
