import { basename } from 'node:path';
import { InputError, nearestName, type Warn } from '../errors.js';
import { HEAD_BYTES, readRecording } from '../formats/read.js';
import { type Bytes, ForeignFormat, type Recording } from '../formats/recording.js';
import { decodeText, looksLikeText } from '../formats/text.js';
import { LIMITS } from '../limits.js';
import { inlineSong, type Song } from '../song/song.js';
import type { Performance } from '../synth/board.js';
import { BOARDS, DEFAULT_SEED, perform } from '../synth/boards/index.js';
import { samplePin } from '../synth/sampling.js';
import { fileBytes, standardInput } from './file-bytes.js';
import { looksLikePath, missingFile, SONG_FILE, statOf } from './inputs.js';
import { packagePath } from './package-files.js';
import type { SourceValues } from './shared-options.js';

/** Anything that a command can listen to. A song has its performance too. */
export interface Source extends Recording {
  /** A short name for titles. */
  name: string;
  performance?: Performance;
}

/** Sources that are measurements, not songs. Each is a pitch track in `data/`. */
export const BUILT_IN_TRACKS: Record<string, string> = {
  'cardinal-wild': 'The pitch track of a wild cardinal: xeno-canto XC797998, by steve, CC BY-SA 4.0',
};

export function nameOf(input: string): string {
  return input === '-' ? 'standard input' : basename(input);
}

/** An existing file wins over a name. Undefined means that the input can only be a sequence. */
async function bytesNamed(input: string): Promise<Bytes | undefined> {
  if (input === '-') return standardInput();
  const stat = statOf(input);
  if (stat && !stat.isDirectory()) return fileBytes(input);
  if (Object.hasOwn(BUILT_IN_TRACKS, input)) return fileBytes(packagePath(`data/${input}.csv`));
  if (looksLikePath(input)) throw missingFile(input);
  return undefined;
}

function isSongFile(input: string, bytes: Bytes): boolean {
  const head = bytes.read(0, HEAD_BYTES);
  if (bytes.length > 0 && !looksLikeText(head)) return false;
  return SONG_FILE.test(input) || /^[{\s"]*(play|notes|keypad|firmware|board)"?\s*:(\s|$)/m.test(decodeText(head));
}

export function readYamlText(bytes: Bytes): string {
  if (bytes.length > LIMITS.songFileBytes) throw new InputError('the file is larger than the limit of 4 MB.');
  return decodeText(bytes.read(0, bytes.length));
}

function sequenceNamed(input: string, board: string | undefined): Song {
  try {
    return inlineSong(input, BOARDS, board);
  } catch (error) {
    if (!(error instanceof InputError && error.message.startsWith('unknown note'))) throw error;
    if (statOf(input)) throw missingFile(input);
    if (/\s|,|\(/.test(input)) throw error;
    const names = [
      ...Object.keys(BUILT_IN_TRACKS),
      ...BOARDS.flatMap((each) => [...each.songs.keys(), ...each.notes.keys()]),
    ];
    const nearest = nearestName(input.replace(/\*\d+$/, ''), names);
    throw new InputError(
      `no such file, song or note. ${nearest ? `Did you mean "${nearest}"?` : '"birdsong list" shows what is built in.'}`,
    );
  }
}

async function performanceOf(
  input: string,
  bytes: Bytes | undefined,
  { board, seed }: SourceValues,
  warn: Warn,
): Promise<Performance> {
  const song = bytes
    ? (await import('../song/song-file.js')).parseSongFile(readYamlText(bytes), BOARDS, board)
    : sequenceNamed(input, board);
  return perform(song, seed ?? DEFAULT_SEED, warn);
}

export async function openSong(input: string, options: SourceValues, warn: Warn): Promise<Performance> {
  const bytes = await bytesNamed(input);
  if (bytes && !isSongFile(input, bytes))
    throw new InputError(
      'this is not a song. Give a sequence or a .yaml file; "birdsong fit" makes one from a recording.',
    );
  return performanceOf(input, bytes, options, warn);
}

/** `boardRate` is the tick rate to assume for an SPI log with no times. */
export async function openSource(
  input: string,
  options: SourceValues,
  warn: Warn,
  boardRate?: number,
): Promise<Source> {
  const bytes = await bytesNamed(input);
  const name = nameOf(input);
  if (!bytes || isSongFile(input, bytes)) {
    const performance = await performanceOf(input, bytes, options, warn);
    return { name, kind: 'audio', channels: [samplePin(performance, performance.audio)], performance };
  }
  const defaultRate = (): number => perform(inlineSong('silence', BOARDS, options.board), DEFAULT_SEED, warn).rate;
  const reading = { inputRate: options.inputRate, boardRate: () => boardRate ?? defaultRate(), warn };
  try {
    return { name, ...(await readRecording(bytes, reading)) };
  } catch (error) {
    if (!(error instanceof ForeignFormat)) throw error;
    const { convertWithFfmpeg } = await import('./ffmpeg.js');
    return {
      name,
      ...(await readRecording(convertWithFfmpeg(input, bytes, error.message), reading)),
      isStreamed: false,
      isLossy: true,
    };
  }
}
