// Compiles the SIMD kernel into a module of its bytes, unless that is up to date.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';

const TARGET = 'src/analysis/kernel-bytes.ts';
const FLAGS = ['-O2', '-msimd128', '-nostdlib', '-Wl,--no-entry,--strip-all', 'kernel.c', '-o', 'kernel.wasm'];

const source = readFileSync('src/analysis/kernel.c', 'utf8');
const stamp = `// Built from kernel.c (${createHash('sha256')
  .update(source + FLAGS)
  .digest('hex')
  .slice(0, 16)}).\n`;
if (!existsSync(TARGET) || !readFileSync(TARGET, 'utf8').startsWith(stamp)) {
  // Optimising Clang itself would take longer than this one compile.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  const { commands, runLLVM } = await import('@yowasp/clang');
  await runLLVM(null, {}, { fetchProgress: () => {} });
  const files = await commands.clang(FLAGS, { 'kernel.c': source });
  writeFileSync(
    TARGET,
    `${stamp}export const KERNEL_BASE64: string = '${Buffer.from(files['kernel.wasm']).toString('base64')}';\n`,
  );
}
