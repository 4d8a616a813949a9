import { InputError, type Warn } from '../errors.js';
import { type Header, writeHeader } from '../export/header.js';
import type { SongSource } from '../source/source.js';
import { programOf } from '../synth/dds/board.js';

export interface ExportSettings {
  /** Precompute the increments, so that the ISR needs no floating point. */
  tables?: boolean;
}

/** A C header that plays a song. */
export function exportJob({ name, performance }: SongSource, settings: ExportSettings, warn: Warn): Header {
  const program = programOf(performance);
  if (!program)
    throw new InputError(`export writes firmware for pic32 and rp2040, and does not apply to ${performance.board}.`);
  return writeHeader(program, name, settings.tables ?? false, warn);
}
