import { basename } from 'node:path';
import type { Warn } from '../../errors.js';
import type { Bytes } from '../../formats/recording.js';
import { type Input, type OpenSettings, openSong, openSource } from '../../source/open.js';
import { BUILT_IN_TRACKS, type SongSettings, type SongSource, type Source } from '../../source/source.js';
import { fileBytes, standardInput } from './file-bytes.js';
import { isSequence, looksLikePath, missingFile, statOf } from './inputs.js';
import { packagePath } from './package-files.js';

/** An existing file wins over a name. Undefined means that the word can only be a sequence. */
async function bytesNamed(word: string): Promise<Bytes | undefined> {
  if (word === '-') return standardInput();
  const stat = statOf(word);
  if (stat && !stat.isDirectory()) return fileBytes(word);
  if (Object.hasOwn(BUILT_IN_TRACKS, word)) return fileBytes(packagePath(`data/${word}.csv`));
  if (looksLikePath(word) || (stat && !isSequence(word))) throw missingFile(word);
  return undefined;
}

async function inputNamed(word: string): Promise<Input> {
  const bytes = await bytesNamed(word);
  return {
    name: word === '-' ? 'standard input' : basename(word),
    bytes,
    transcode: async (reason) => (await import('./ffmpeg.js')).convertWithFfmpeg(word, bytes as Bytes, reason),
  };
}

/** Opens what a word on the command line names, which has to be a song. */
export async function songNamed(word: string, settings: SongSettings, warn: Warn): Promise<SongSource> {
  return openSong(await inputNamed(word), settings, warn);
}

export async function sourceNamed(word: string, settings: OpenSettings, warn: Warn): Promise<Source> {
  const source = await openSource(await inputNamed(word), settings, warn);
  return { ...source, isBuiltIn: Object.hasOwn(BUILT_IN_TRACKS, word) && !statOf(word) };
}
