// Builds the command as a bundle, which starts faster than its separate modules, and the library as plain modules.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli/main.cjs',
  bundle: true,
  // One CommonJS file starts 30 ms sooner than ES modules do. Each module in it still runs only when it is imported.
  format: 'cjs',
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  platform: 'node',
  target: 'node20.19',
  // Besides shrinking the bundle, this inlines constants, which bundling would otherwise turn into variables.
  minifySyntax: true,
  minifyWhitespace: true,
  metafile: true,
  // These find files of their own at run time: WebAssembly, or a worker's entry.
  external: ['tinypool', 'mpg123-decoder', '@wasm-audio-decoders/*'],
  // yargs's Unicode width tables take 50 ms to set up, and every character in our help is one column wide.
  alias: { 'string-width': './scripts/plain-width.js' },
});

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...bundled].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
writeFileSync('dist/cli/THIRD-PARTY-LICENSES.txt', notices.join(`\n${'-'.repeat(80)}\n`));

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'], {
  stdio: 'inherit',
});
