import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { type FileHandle, open, rename } from 'node:fs/promises';
import { constants } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { crc32 } from 'node:zlib';
import { InputError } from '../../errors.js';
import type { Content } from '../../formats/recording.js';
import { explain, systemCode } from '../failures.js';

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GATHERED_CHARACTERS = 1 << 18;

/** Writing through a link replaces what it points to, and keeps the link. */
function finalPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

/** Every thread works this name out alike, so the main one can clear up after the others. */
function partialPath(path: string): string {
  const final = finalPath(path);
  return join(dirname(final), `.${basename(final).slice(0, 40)}.${process.pid}-${crc32(final).toString(16)}.part`);
}

export function removePartial(path: string): void {
  try {
    rmSync(partialPath(path), { force: true });
  } catch {
    // Where the path cannot even be looked at, nothing was written.
  }
}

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

/** Joins small pieces of text, so that a CSV is not written a row at a time. */
function* gathered(content: Content): Generator<Uint8Array> {
  let text = '';
  for (const piece of content) {
    if (typeof piece !== 'string') yield piece;
    else text += piece;
    if (text.length < GATHERED_CHARACTERS) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text) yield Buffer.from(text);
}

/** Each piece is written while the next is being made. */
async function pour(content: Content, file: FileHandle): Promise<void> {
  let writing: Promise<void> | undefined;
  try {
    for (const piece of gathered(content)) {
      await writing;
      writing = file.writeFile(piece);
    }
    await writing;
  } finally {
    await writing?.catch(() => {});
    await file.close();
  }
}

/** Writes a file whole or not at all. `-` is standard output. */
export async function writeWhole(path: string, content: Content): Promise<void> {
  if (path === '-') {
    for (const piece of gathered(content)) if (await new Promise((done) => process.stdout.write(piece, done))) return;
    return;
  }
  try {
    // A device or a pipe cannot be renamed over.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      return await pour(content, await open(path, 'w'));
    const partial = partialPath(path);
    await guardingInterrupts(
      () => removePartial(path),
      async () => {
        await pour(content, await open(partial, 'w'));
        await rename(partial, finalPath(path));
      },
    );
  } catch (error) {
    removePartial(path);
    if (systemCode(error) !== 'EPIPE')
      throw systemCode(error) ? new InputError(`cannot write ${path}: ${explain(error)}`) : error;
  }
}
