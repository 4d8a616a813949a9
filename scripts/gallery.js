// Rebuilds docs/images: runs each page's commands in a scratch folder, and keeps the pictures that the page shows.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { commandsIn, PAGES, prepareWorkspace } from './manual.js';

for (const page of PAGES) {
  const pictures = [...readFileSync(page, 'utf8').matchAll(/\]\(images\/(.*?)\)/g)].map(([, name]) => name);
  if (pictures.length === 0) continue;
  const cwd = mkdtempSync(join(tmpdir(), 'birdsong-gallery-'));
  const env = prepareWorkspace(cwd);
  for (const command of commandsIn(page).filter((line) => line.startsWith('birdsong '))) {
    // A failed check is what one of the pictures shows. Only bad usage or input stops the script.
    if (spawnSync('sh', ['-c', command], { cwd, env, stdio: ['ignore', 'ignore', 'inherit'] }).status > 1)
      process.exit(1);
  }
  for (const name of pictures) copyFileSync(join(cwd, name), join('docs/images', name));
  rmSync(cwd, { recursive: true });
}
