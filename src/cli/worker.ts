import type { ColumnRange, SpectrogramPlan } from '../analysis/spectrogram.js';
import type { Job, PerInput, Result } from './command.js';
import { COMMANDS } from './commands/index.js';
import { runJob } from './job.js';
import type { SourceValues } from './shared-options.js';

/** What a worker thread can be asked to do. */

export async function job({ name, job: own }: { name: string; job: Job }): Promise<Result> {
  return runJob((await COMMANDS[name].load()).perInput as PerInput, own);
}

export interface ColumnsTask {
  input: string;
  options: SourceValues;
  plan: SpectrogramPlan;
  range: ColumnRange;
}

export async function columns({ input, options, plan, range }: ColumnsTask): Promise<Float32Array> {
  const [{ poolColumns }, { select }, { openSource }] = await Promise.all([
    import('../analysis/spectrogram.js'),
    import('./selection.js'),
    import('./sources.js'),
  ]);
  const quietly = (): void => {};
  return poolColumns(select(await openSource(input, options, quietly), options, quietly).signal, plan, range);
}
