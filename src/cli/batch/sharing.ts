// Shares the work on one long file between threads. Each opens the file for itself.

import { ignoreWarnings } from '../../errors.js';
import { type Signal, secondsOf } from '../../signal.js';
import type { Selection } from '../../source/selection.js';
import { select } from '../../source/selection.js';
import type { Source, TimeRange } from '../../source/source.js';
import { clamp } from '../../statistics.js';
import type { Task } from '../command.js';
import { statOf } from '../files/inputs.js';
import { sourceNamed } from '../files/sources.js';
import type { SourceValues } from '../flags/shared-options.js';
import { startThreads } from './threads.js';

/** The work that can be shared out, as functions of a signal and of plain data. */
const WORK = {
  columns: async () => (await import('../../analysis/spectrogram.js')).poolColumns,
  notes: async () => (await import('../../analysis/notes/find-notes.js')).candidatesIn,
};
type Work = { [Name in keyof typeof WORK]: Awaited<ReturnType<(typeof WORK)[Name]>> };
type Arguments<Name extends keyof Work> = Parameters<Work[Name]> extends [Signal, ...infer Rest] ? Rest : never;

/** One thread's share. */
export interface Share {
  input: string;
  options: SourceValues;
  /** The samples that the work is on. */
  selected: TimeRange;
  name: keyof Work;
  args: readonly unknown[];
}

/** A thread pays for itself after about this many samples. */
const SAMPLES_PER_THREAD: Record<keyof Work, number> = { columns: 20e6, notes: 4e6 };
/** Each costs 30 MB or more. */
const MOST_THREADS = 4;

async function run(signal: Signal, name: keyof Work, args: readonly unknown[]): Promise<unknown> {
  return Reflect.apply(await WORK[name](), undefined, [signal, ...args]);
}

export async function doShare({ input, options, selected, name, args }: Share): Promise<unknown> {
  const source = { ...(await sourceNamed(input, options, ignoreWarnings)), range: selected };
  return run(select(source, options, ignoreWarnings).signal, name, args);
}

/**
 * Does the work on `count` units, such as columns, in as many runs as pay, and gives their results in order.
 * `argumentsFor` describes the run from one unit up to another.
 */
export async function shareOut<Name extends keyof Work>(
  { input, options, threads }: Task<SourceValues>,
  source: Source,
  { signal, startSeconds }: Selection,
  name: Name,
  count: number,
  argumentsFor: (from: number, to: number) => readonly [...Arguments<Name>],
): Promise<ReturnType<Work[Name]>[]> {
  const worthwhile = source.isStreamed && statOf(input)?.isFile() ? signal.length / SAMPLES_PER_THREAD[name] : 1;
  const parts = clamp(Math.floor(worthwhile), 1, Math.min(threads, MOST_THREADS, count));
  const edgeOf = (part: number): number => Math.round((count * part) / parts);
  const pool = parts > 1 ? await startThreads(parts - 1) : undefined;
  const selected = { from: startSeconds, to: startSeconds + secondsOf(signal) };
  try {
    // Working these out may take a while, in which the threads start.
    const [own, ...others] = Array.from({ length: parts }, (_, part) => argumentsFor(edgeOf(part), edgeOf(part + 1)));
    const started = others.map((args) =>
      pool?.run({ input, options, selected, name, args }, { name: 'share' }).catch(() => undefined),
    );
    const results = [await run(signal, name, own)];
    // An error loses its kind on the way between threads. Met again here, it is reported as any other is.
    for (const [i, args] of others.entries()) results.push((await started[i]) ?? (await run(signal, name, args)));
    return results as ReturnType<Work[Name]>[];
  } finally {
    await pool?.destroy();
  }
}
