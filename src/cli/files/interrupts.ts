import { constants } from 'node:os';
import { isMainThread } from 'node:worker_threads';

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs `cleanUp` before exiting if the user interrupts `work`. Outside such work no handler is set,
 * so that Ctrl-C stops a long calculation at once.
 */
export async function guardingInterrupts<T>(cleanUp: () => unknown, work: () => Promise<T>): Promise<T> {
  if (!isMainThread) return work();
  let isInterrupted = false;
  const stop = async (signal: (typeof INTERRUPTS)[number]): Promise<void> => {
    isInterrupted = true;
    await cleanUp();
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of INTERRUPTS) process.on(signal, stop);
  try {
    return await work();
  } finally {
    // A signal that came during the last step is delivered on the next turn of the loop, and is lost without its
    // handler.
    await new Promise((done) => setImmediate(done));
    if (isInterrupted) await new Promise(() => {});
    for (const signal of INTERRUPTS) process.off(signal, stop);
  }
}
