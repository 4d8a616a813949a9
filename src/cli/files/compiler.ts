// Clang takes about 400 MB in each thread that loads it. So a batch's workers send their sources to the main thread,
// which is otherwise idle, and run what comes back.

import { once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { InputError, type Warn } from '../../errors.js';
import type { CompiledProgram } from '../../program/compile.js';
import { Sites } from '../../program/sites.js';
import type { Runtime, Sources } from '../../program/sources.js';
import type { ProgramPlan } from '../../song/program-plan.js';
import { explain } from '../failures.js';

type Request = [plan: ProgramPlan, sources: Sources, runtime: Runtime];
type Reply = { warnings: string[] } & ({ program: CompiledProgram } | { error: string });

/** In a worker: the way to the main thread's compiler, for the task in hand. */
let mainThread: MessagePort | undefined;
/** In the main thread: requests are taken in turn, so that two do not both load Clang. */
let lastRequest: Promise<unknown> = Promise.resolve();

async function compileHere(request: Request, warn: Warn): Promise<CompiledProgram> {
  const { compileProgram } = await import('../../program/program.js');
  return compileProgram(...request, warn);
}

async function answer(request: Request): Promise<Reply> {
  const warnings: string[] = [];
  try {
    return { warnings, program: await compileHere(request, (message) => warnings.push(message)) };
  } catch (error) {
    return { warnings, error: explain(error) };
  }
}

/** Makes a port for a worker's task to compile through. The task closes it. */
export function offerCompiler(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  port1.on('message', (request: Request) => {
    lastRequest = lastRequest.then(async () => port1.postMessage(await answer(request)));
  });
  port1.unref();
  return port2;
}

export function compileThrough(port: MessagePort | undefined): void {
  mainThread = port;
}

export async function compile(request: Request, warn: Warn): Promise<CompiledProgram> {
  if (!mainThread) return compileHere(request, warn);
  mainThread.postMessage(request);
  const [reply] = (await once(mainThread, 'message')) as [Reply];
  for (const message of reply.warnings) warn(message);
  if ('error' in reply) throw new InputError(reply.error);
  // A copy between threads keeps an object's fields and loses its class.
  Object.setPrototypeOf(reply.program.sites, Sites.prototype);
  return reply.program;
}
