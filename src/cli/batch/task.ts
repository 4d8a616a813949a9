import type { PerInput, Result, Task } from '../command.js';
import { explain } from '../failures.js';
import { closeFiles } from '../files/file-bytes.js';

/** Never throws: one bad input must not stop the rest. */
export async function runTask<Detail>(perInput: PerInput<unknown, Detail>, task: Task): Promise<Result<Detail>> {
  const warnings = new Set<string>();
  try {
    const outcome = await perInput.work(task, (message) => warnings.add(message));
    return { task, outcome, warnings: [...warnings] };
  } catch (error) {
    return { task, error: explain(error), warnings: [...warnings] };
  } finally {
    closeFiles();
  }
}
