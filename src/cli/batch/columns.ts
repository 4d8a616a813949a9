// Shares the columns of one long file's spectrogram between threads. Each opens the file for itself.

import { type ColumnRange, poolColumns, type SpectrogramPlan } from '../../analysis/spectrogram.js';
import { ignoreWarnings } from '../../errors.js';
import type { SpectrogramSubject } from '../../figure/plots/spectrogram.js';
import { secondsOf } from '../../signal.js';
import { type Selection, select } from '../../source/selection.js';
import type { Source, TimeRange } from '../../source/source.js';
import type { Task } from '../command.js';
import { statOf } from '../files/inputs.js';
import { sourceNamed } from '../files/sources.js';
import type { SourceValues } from '../flags/shared-options.js';
import { startThreads } from './threads.js';

export interface ColumnsTask {
  input: string;
  options: SourceValues;
  /** The samples that the picture shows. */
  selected: TimeRange;
  plan: SpectrogramPlan;
  range: ColumnRange;
}

/** A thread pays for itself after about this many samples. Each also costs some 30 MB. */
const SAMPLES_PER_THREAD = 20e6;
const MOST_THREADS = 3;

/** One thread's share. */
export async function poolPart({ input, options, selected, plan, range }: ColumnsTask): Promise<Float32Array> {
  const source = { ...(await sourceNamed(input, options, ignoreWarnings)), range: selected };
  return poolColumns(select(source, options, ignoreWarnings).signal, plan, range);
}

/** Undefined where threads would not pay. */
export function threadedPool(
  { input, options, threads }: Task<SourceValues>,
  source: Source,
  { signal, startSeconds }: Selection,
): SpectrogramSubject['pool'] {
  const parts = Math.min(threads, MOST_THREADS, Math.floor(signal.length / SAMPLES_PER_THREAD));
  if (parts < 2 || !source.isStreamed || !statOf(input)?.isFile()) return undefined;
  return async (plan, columns) => {
    const selected = { from: startSeconds, to: startSeconds + secondsOf(signal) };
    const ranges = Array.from({ length: parts }, (_, part) => ({
      columns,
      from: Math.round((columns * part) / parts),
      to: Math.round((columns * (part + 1)) / parts),
    }));
    const pool = await startThreads(parts);
    try {
      const pieces = await Promise.all(
        ranges.map((range) => pool.run({ input, options, selected, plan, range }, { name: 'columns' })),
      );
      const power = new Float32Array(columns * plan.bins);
      for (const [part, piece] of pieces.entries()) power.set(piece, ranges[part].from * plan.bins);
      return power;
    } catch {
      // An error loses its kind on the way between threads. Met again here, it is reported as any other is.
      return poolColumns(signal, plan, { columns, from: 0, to: columns });
    } finally {
      await pool.destroy();
    }
  };
}
