// Builds the command as a bundle, which starts faster than its separate modules, and the library as plain modules.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import './build-c.js';

// Large packages that most runs never use. Each gets a file of its own, so that start-up does not even parse it.
const SELDOM_USED = { yaml: 'yaml', csv: 'csv-parse/sync', glob: 'tinyglobby', progress: 'cli-progress' };

const settings = {
  outdir: 'dist/cli',
  outExtension: { '.js': '.cjs' },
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
  minifyIdentifiers: !process.env.BIRDSONG_DEBUG,
  metafile: true,
};

rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([
  build({ ...settings, entryPoints: SELDOM_USED }),
  build({ ...settings, entryPoints: ['src/cli/start.ts'], banner: {} }),
  build({
    ...settings,
    entryPoints: ['src/cli/main.ts'],
    // start.ts runs the bundle as one function, in a script that can use require() but not import().
    banner: { js: `(function (module, require, __filename) {${settings.banner.js}` },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    alias: {
      ...Object.fromEntries(Object.entries(SELDOM_USED).map(([file, name]) => [name, `./${file}.cjs`])),
      // yargs's Unicode width tables take 50 ms to set up, and every character in our help is one column wide.
      'string-width': './scripts/plain-width.js',
    },
    // The packages here find files of their own at run time: WebAssembly, or a worker's entry.
    external: [
      'tinypool',
      '@yowasp/clang',
      'mpg123-decoder',
      'opus-decoder',
      '@wasm-audio-decoders/*',
      ...Object.keys(SELDOM_USED).map((file) => `./${file}.cjs`),
    ],
  }),
]);

execFileSync(process.execPath, ['scripts/build-cache.js'], { stdio: ['ignore', 'ignore', 'inherit'] });

// The page carries its script packed, which halves its size and keeps the decoders' binary strings out of the markup.
const page = await build({
  entryPoints: ['src/playground/main.ts'],
  bundle: true,
  minify: true,
  write: false,
  metafile: true,
  target: 'es2022',
  legalComments: 'none',
  // wavefile's ES module lacks the default export that Node needs, and csv-parse's usual build needs Buffer.
  alias: { wavefile: 'wavefile/dist/wavefile.js', 'csv-parse/sync': 'csv-parse/browser/esm/sync' },
});
const inputs = [...results, page].flatMap(({ metafile }) => Object.keys(metafile.inputs));
const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
const notices = [...folders].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
const licences = notices.join(`\n${'-'.repeat(80)}\n`);
writeFileSync('dist/cli/THIRD-PARTY-LICENSES.txt', licences);
const script = `${page.outputFiles[0].text}\n/*\n${licences.replaceAll('*/', '* /')}\n*/`;
writeFileSync(
  'dist/playground.html',
  readFileSync('src/playground/page.html', 'utf8')
    .replace('<style></style>', () => `<style>\n${readFileSync('src/playground/page.css', 'utf8')}</style>`)
    .replace('type="text/plain">', (opening) => opening + gzipSync(script).toString('base64')),
);

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'], {
  stdio: 'inherit',
});
