// What a worker thread can be asked to do.

import type { PerInput, Result, Task } from '../command.js';
import { COMMANDS } from '../commands/index.js';
import type { ColumnsTask } from './columns.js';
import { runTask } from './task.js';

export async function task({ name, task: own }: { name: string; task: Task }): Promise<Result> {
  return runTask((await COMMANDS[name].load()).perInput as PerInput, own);
}

export async function columns(part: ColumnsTask): Promise<Float32Array> {
  return (await import('./columns.js')).poolPart(part);
}
