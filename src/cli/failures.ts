import { InputError } from '../errors.js';

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder.',
  ENOTDIR: 'a part of the path is not a folder.',
  EEXIST: 'a file of that name is in the way.',
  EISDIR: 'it is a folder.',
  EACCES: 'permission denied.',
  EPERM: 'permission denied.',
  EROFS: 'the disk is read-only.',
  ENOSPC: 'the disk is full.',
  EDQUOT: 'the disk quota is used up.',
  EFBIG: 'the file would be larger than is allowed here.',
  ENAMETOOLONG: 'the name is too long.',
  ELOOP: 'its links form a loop.',
  EPIPE: 'the pipe was closed.',
};

export function systemCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** Any failure as a line for the user, never a stack trace. BIRDSONG_DEBUG=1 shows the trace of a bug. */
export function explain(error: unknown): string {
  if (error instanceof InputError) return error.message;
  if (SYSTEM_CAUSES[systemCode(error)]) return SYSTEM_CAUSES[systemCode(error)];
  if (!(error instanceof Error)) return String(error);
  if (/allocation failed|invalid (typed )?array length/i.test(error.message))
    return 'there is not enough memory for this. Take a part with --from and --to.';
  return process.env.BIRDSONG_DEBUG
    ? String(error.stack)
    : `internal error: ${error.message.split('\n', 1)[0]}. Please report it.`;
}

/** Says which file or source a failure belongs to. */
export async function about<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw new InputError(`${subject}: ${explain(error)}`);
  }
}
