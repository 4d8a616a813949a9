import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { type Bytes, bytesOf } from '../../formats/recording.js';
import { systemCode } from '../failures.js';
import { statOf } from './inputs.js';

const MOST_DECODED_BYTES = 2 ** 31 - 1;

/** Has ffmpeg turn a file that we cannot decode into a WAV. `reason` says why we cannot. */
export function convertWithFfmpeg(path: string, bytes: Bytes, reason: string): Bytes {
  if (statOf(path)?.isFile() && path !== '-') return convert(path, reason);
  // MP4 keeps its index at the end, which ffmpeg cannot reach in a pipe.
  const folder = mkdtempSync(join(tmpdir(), 'birdsong-'));
  try {
    writeFileSync(join(folder, 'input'), bytes.read(0, bytes.length));
    return convert(join(folder, 'input'), reason);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function convert(path: string, reason: string): Bytes {
  // "file:" keeps a name from being read as an option or a URL, and the whitelist keeps a playlist off the network.
  const source = ['-protocol_whitelist', 'file', '-i', `file:${resolve(path)}`];
  const args = ['-nostdin', '-v', 'error', ...source, '-map', '0:a:0', '-c:a', 'pcm_f32le', '-f', 'wav', '-'];
  const { error, status, stdout } = spawnSync('ffmpeg', args, {
    maxBuffer: MOST_DECODED_BYTES,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  if (systemCode(error) === 'ENOBUFS')
    throw new InputError('it is too long to decode in memory. Convert it first: ffmpeg -i FILE out.wav');
  if (error)
    throw new InputError(
      `${reason}.\nInstall ffmpeg, which birdsong then uses, or convert it to WAV (Audacity, or "ffmpeg -i FILE out.wav").`,
    );
  if (status !== 0) throw new InputError(`${reason}, and ffmpeg finds no audio in it.`);
  return bytesOf(stdout);
}
