import { InputError, type Warn } from '../errors.js';
import { type Header, writeHeader } from '../export/header.js';
import type { HeaderSettings } from '../export/increments.js';
import { type SongSource, wholeSong } from '../source/source.js';
import { programOf } from '../synth/dds/board.js';

/** A C header that plays a song. */
export function exportJob(song: SongSource, settings: HeaderSettings, warn: Warn): Header {
  const { name, performance } = wholeSong(song);
  const program = programOf(performance);
  if (!song.song) throw new InputError('this is C already. export writes a header from a song.');
  if (!program)
    throw new InputError(`export writes firmware for pic32 and rp2040, and does not apply to ${performance.board}.`);
  if (song.song.writtenFor)
    warn(
      `its notes count the ticks of ${song.song.writtenFor}, so at another tick rate they change speed. If it was fitted, fit it again with --board ${performance.board}.`,
    );
  return writeHeader(program, name, settings, warn);
}
