// Rebuilds docs/images by running each block of commands in the docs that writes a picture there.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';

// A failed check is what one of the pictures shows. Only bad usage or input stops the script.
const PRELUDE = 'set -e; birdsong() { node bin/birdsong.js "$@" --quiet || [ $? = 1 ]; }';

rmSync('docs/images', { recursive: true, force: true });
mkdirSync('docs/images');
for (const page of readdirSync('docs').filter((name) => name.endsWith('.md'))) {
  for (const [, commands] of readFileSync(`docs/${page}`, 'utf8').matchAll(/```sh\n(.*?)```/gs)) {
    if (!commands.includes('docs/images/')) continue;
    if (spawnSync('sh', ['-c', `${PRELUDE}\n${commands}`], { stdio: 'inherit' }).status !== 0) process.exit(1);
  }
}
