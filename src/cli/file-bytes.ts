import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { InputError } from '../errors.js';
import { type Bytes, bytesOf } from '../formats/recording.js';

/** A smaller file is read whole. A larger one stays on disk. */
const WHOLE_BYTES = 8 * 2 ** 20;
/** Small reads come in runs, so each brings its neighbours in. */
const WINDOW_BYTES = 2 ** 16;

const openFiles: number[] = [];

/** Closes the files that signals have been reading from. A thread does one job at a time, and calls this after each. */
export function closeFiles(): void {
  for (const file of openFiles.splice(0)) closeSync(file);
}

export async function standardInput(): Promise<Bytes> {
  if (process.stdin.isTTY) throw new InputError('nothing is piped to standard input.');
  const pieces: Buffer[] = [];
  for await (const piece of process.stdin) pieces.push(piece);
  return bytesOf(Buffer.concat(pieces));
}

export function fileBytes(path: string): Bytes {
  const file = openSync(path, 'r');
  openFiles.push(file);
  const stat = fstatSync(file);
  if (stat.isCharacterDevice()) throw new InputError('it is a device, not a file. Record to a file first.');
  if (!stat.isFile() || stat.size <= WHOLE_BYTES) return bytesOf(readFileSync(file));

  let buffer = new Uint8Array(0);
  let [heldFrom, heldTo] = [0, 0];
  const read = (offset: number, count: number): Uint8Array => {
    const end = Math.min(stat.size, offset + count);
    if (end <= offset) return new Uint8Array(0);
    if (offset < heldFrom || end > heldTo) {
      const wanted = Math.min(stat.size, Math.max(end, offset + WINDOW_BYTES)) - offset;
      if (wanted > buffer.length) buffer = new Uint8Array(wanted);
      for (heldFrom = heldTo = offset; heldTo - offset < wanted; ) {
        const got = readSync(file, buffer, heldTo - offset, Math.min(2 ** 30, offset + wanted - heldTo), heldTo);
        if (got === 0) throw new InputError('the file grew shorter while it was being read.');
        heldTo += got;
      }
    }
    return buffer.subarray(offset - heldFrom, end - heldFrom);
  };
  return { length: stat.size, read };
}
