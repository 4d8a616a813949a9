// Compiles the SIMD kernel into a module of its bytes, unless that is up to date.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';

const FOLDER = 'src/kernel';
const TARGET = `${FOLDER}/bytes.ts`;
const FLAGS = ['-O2', '-msimd128', '-nostdlib', '-Wl,--no-entry,--strip-all', 'kernel.c', '-o', 'kernel.wasm'];

const names = readdirSync(FOLDER).filter((name) => /\.[ch]$/.test(name));
const sources = Object.fromEntries(names.map((name) => [name, readFileSync(`${FOLDER}/${name}`, 'utf8')]));
// As one unit, the files can share static memory.
sources['kernel.c'] = names.map((name) => `#include "${name}"\n`).join('');
const stamp = `// Built from the C files here (${createHash('sha256')
  .update(JSON.stringify([sources, FLAGS]))
  .digest('hex')
  .slice(0, 16)}).\n`;
if (!existsSync(TARGET) || !readFileSync(TARGET, 'utf8').startsWith(stamp)) {
  // Optimising Clang itself would take longer than this one compile.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  const { commands, runLLVM } = await import('@yowasp/clang');
  await runLLVM(null, {}, { fetchProgress: () => {} });
  const files = await commands.clang(FLAGS, sources);
  writeFileSync(
    TARGET,
    `${stamp}export const KERNEL_BASE64: string = '${Buffer.from(files['kernel.wasm']).toString('base64')}';\n`,
  );
}
