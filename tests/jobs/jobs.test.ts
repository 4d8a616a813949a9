import { readdirSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';

test('every command has its job', async () => {
  for (const name of Object.keys(COMMANDS))
    expect((await import(`../../src/jobs/${name}.ts`))[`${name}Job`], name).toBeTypeOf('function');
});

test('the jobs, the sources and the SVG writer bundle for a browser, with nothing from Node', async () => {
  const jobs = readdirSync('src/jobs').map((file) => `src/jobs/${file}`);
  const { metafile } = await build({
    entryPoints: [...jobs, 'src/source/open.ts', 'src/figure/output/svg.ts'],
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'browser',
    // wavefile's ES module lacks the default export that Node needs us to use.
    mainFields: ['browser', 'main'],
    outdir: 'unused',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => /src\/cli\/|png/.test(path))).toEqual([]);
});
