import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { packagePath } from '../files/package-files.js';

/** More threads than this cost more memory than they save time, unless the user asks for them. */
const MOST_DEFAULT_THREADS = 8;

export function threadLimit(jobs: number | undefined): number {
  return jobs ?? Math.min(MOST_DEFAULT_THREADS, availableParallelism());
}

/** A pool that runs the functions of `worker.ts`, which `start.ts` exports too. */
export async function startThreads(count: number): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  return new Tinypool({
    filename: pathToFileURL(packagePath('dist/cli/start.cjs')).href,
    minThreads: count,
    maxThreads: count,
  });
}
