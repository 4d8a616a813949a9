// Installs a fresh clone, or else builds it, so that the demo and the tests each take one command in any shell.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const args = existsSync('node_modules/.package-lock.json') ? ['run', 'build'] : ['ci'];
execFileSync(process.execPath, [process.env.npm_execpath, ...args], { stdio: 'inherit' });
