import type { Warn } from '../errors.js';
import { inlineSong } from '../song/song.js';
import { parseSongFile } from '../song/song-file.js';
import { BOARDS } from '../synth/boards/index.js';
import { type SongSettings, type SongSource, songSource } from './source.js';

/** Plays a built-in name, a sequence, or the text of a song file. */
export function sourceOfText(text: string, settings: SongSettings, warn: Warn): SongSource {
  // Every song file has a colon, and no sequence has.
  return text.includes(':')
    ? songSource('song', parseSongFile(text, BOARDS, settings.board), settings, warn)
    : songSource(text, inlineSong(text, BOARDS, settings.board), settings, warn);
}
