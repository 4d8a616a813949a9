// What a worker thread can be asked to do.

import type { MessagePort } from 'node:worker_threads';
import type { PerInput, Result, Task } from '../command.js';
import { COMMANDS } from '../commands/index.js';
import { takePrintouts } from '../files/serial.js';
import type { Share } from './sharing.js';
import { runTask } from './task.js';

export interface Assignment {
  name: string;
  task: Task;
  /** Where to have programs compiled, if not in this thread. */
  compiler?: MessagePort;
}

/**
 * V8 compiles in the background, which is free only while a core is idle. With all of them busy, smaller compilations
 * save a sixth of the time. It is set this late because a thread that starts after it cannot use the code cache.
 */
async function compileLess(): Promise<void> {
  (await import('node:v8')).setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
}

export async function task({ name, task: own, compiler }: Assignment): Promise<Result> {
  const { perInput } = await COMMANDS[name].load();
  await compileLess();
  if (compiler) (await import('../files/compiler.js')).compileThrough(compiler);
  const result = await runTask(perInput as PerInput, own);
  compiler?.close();
  return { ...result, printouts: takePrintouts() };
}

export async function share(part: Share): Promise<unknown> {
  const { doShare } = await import('./sharing.js');
  await compileLess();
  return doShare(part);
}
