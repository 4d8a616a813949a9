// Compiles the project's own C to WebAssembly, unless that is up to date: the SIMD kernel, and each virtual board.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';

/** A folder's C files and headers, as a tree. */
function sourcesIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === 'built' ? [] : [[entry.name, sourcesIn(path)]];
    return /\.[ch]$/.test(path) ? [[entry.name, readFileSync(path, 'utf8')]] : [];
  });
  return Object.fromEntries(entries);
}

function stampOf(sources) {
  const inputs = JSON.stringify([sources, readFileSync('scripts/build-c.js', 'utf8')]);
  return `// Built from C files whose hash is ${createHash('sha256').update(inputs).digest('hex').slice(0, 16)}.\n`;
}

const isStamped = (path, stamp) => existsSync(path) && readFileSync(path, 'utf8').startsWith(stamp);

async function clang(flags, sources) {
  // Optimising Clang itself would take longer than these few compiles.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  const { commands, runLLVM } = await import('@yowasp/clang');
  await runLLVM(null, {}, { fetchProgress: () => {} });
  return (await commands.clang([...flags, '-o', 'out'], sources)).out;
}

const kernel = sourcesIn('src/kernel');
if (!isStamped('src/kernel/bytes.ts', stampOf(kernel))) {
  // As one unit, the files can share static memory.
  const unit = Object.keys(kernel).map((name) => `#include "${name}"\n`);
  const flags = ['-O2', '-msimd128', '-nostdlib', '-Wl,--no-entry,--strip-all', 'kernel.c'];
  const base64 = Buffer.from(await clang(flags, { ...kernel, 'kernel.c': unit.join('') })).toString('base64');
  writeFileSync('src/kernel/bytes.ts', `${stampOf(kernel)}export const KERNEL_BASE64: string = '${base64}';\n`);
}

// Each has its folder, its clock from reset, and whether the chip is only a guess. src/program/compile.ts picks one.
const BOARDS = {
  rp2040: ['pico', 125e6, 0],
  'rp2040-guessed': ['pico', 125e6, 1],
  rp2350: ['pico', 150e6, 0],
  'rp2350-guessed': ['pico', 150e6, 1],
  pic32: ['pic32', 40e6, 0],
};
const runtime = sourcesIn('runtime');
if (!isStamped('runtime/built/stamp', stampOf(runtime))) {
  mkdirSync('runtime/built', { recursive: true });
  for (const [name, [family, systemHz, isGuessed]] of Object.entries(BOARDS)) {
    const flags = ['-O2', '-w', '-I/include', `-DSYSTEM_HZ=${systemHz}`, `-DIS_CHIP_GUESSED=${isGuessed}`, '-c'];
    const object = await clang([...flags, `/include/birdsong/${family}/chip.c`], { include: { birdsong: runtime } });
    writeFileSync(`runtime/built/${name}.o`, object);
  }
  writeFileSync('runtime/built/stamp', stampOf(runtime));
}
