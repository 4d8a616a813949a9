// Sounds a WAV through whichever player the system has. No shell is involved, and the file's name is our own.

import { spawn } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import type { Content } from '../../formats/recording.js';

/** Each player's command, for a file. Windows has its player as a .NET class, which is told the file in the environment. */
export function playersFor(platform: string, file: string): string[][] {
  const anywhere = [
    ['ffplay', '-nodisp', '-autoexit', '-loglevel', 'error', file],
    ['mpv', '--no-video', '--really-quiet', file],
  ];
  if (platform === 'darwin') return [['afplay', file], ...anywhere];
  const script = '(New-Object System.Media.SoundPlayer $env:BIRDSONG_WAV).PlaySync()';
  if (platform === 'win32')
    return [['powershell.exe', '-NoProfile', '-NonInteractive', '-Command', script], ...anywhere];
  return [['pw-play', file], ['paplay', file], ['aplay', '-q', file], ['play', '-q', file], ...anywhere];
}

/** Gives the name of the player that sounded it. */
export async function soundWav(wav: Content): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'birdsong-'));
  const file = join(folder, 'sound.wav');
  const stop = new AbortController();
  const interrupt = (signal: NodeJS.Signals): void => {
    stop.abort();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    for (const piece of wav) appendFileSync(file, piece);
    const failed: string[] = [];
    for (const [name, ...args] of playersFor(process.platform, file)) {
      const status = await new Promise((resolve) =>
        spawn(name, args, { stdio: 'ignore', env: { ...process.env, BIRDSONG_WAV: file }, signal: stop.signal })
          .on('error', () => resolve('absent'))
          .on('exit', resolve),
      );
      if (status === 0) return name;
      if (status !== 'absent') failed.push(name);
    }
    const cause =
      failed.length > 0
        ? `${failed.join(' and ')} could not play it, perhaps for want of a sound device`
        : 'no audio player was found';
    throw new InputError(`${cause}. Write a WAV with "birdsong render SONG -o song.wav", and open that.`);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    rmSync(folder, { recursive: true, force: true });
  }
}
