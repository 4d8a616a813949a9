import type { Job, PerInput, Result } from './command.js';
import { explain } from './failures.js';
import { closeFiles } from './file-bytes.js';

/** Never throws: one bad input must not stop the rest. */
export async function runJob<Detail>(perInput: PerInput<unknown, Detail>, job: Job): Promise<Result<Detail>> {
  const warnings = new Set<string>();
  try {
    const outcome = await perInput.work(job, (message) => warnings.add(message));
    return { job, outcome, warnings: [...warnings] };
  } catch (error) {
    return { job, error: explain(error), warnings: [...warnings] };
  } finally {
    closeFiles();
  }
}
