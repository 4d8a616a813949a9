import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { readPinTable } from '../logic/pin-table.js';
import { readSpiLog } from '../logic/spi-log.js';
import type { Bytes, ReadOptions, Recording } from '../recording.js';
import { readScopeTable } from '../scope/read.js';
import { linesOf } from '../text.js';
import { readPitchTrack } from './pitch-track.js';
import { findHeader, parseTable, type Table } from './table.js';

/** Each kind of table declines what is not its own. */
const TABLE_KINDS: ((table: Table, options: ReadOptions) => Recording | undefined)[] = [
  readPitchTrack,
  readPinTable,
  readSpiLog,
  refuseReports,
  readScopeTable,
];

export function readTable(bytes: Bytes, options: ReadOptions): Recording {
  if (bytes.length > LIMITS.tableBytes)
    throw new InputError('this table is larger than 500 MB. Export a shorter part, or a WAV.');
  const table = parseTable(linesOf(bytes));
  for (const read of TABLE_KINDS) {
    const recording = read(table, options);
    if (recording) return recording;
  }
  throw new InputError(
    'this text holds no table of samples. Expected a scope export, an SPI log, a pitch track or a song.',
  );
}

/** Lists of pulses and notes, and spectra, are columns of numbers too, but they are not samples. */
function refuseReports(table: Table): undefined {
  if (findHeader(table, /^(on_us|attack_s|frequency(_hz| \(.?hz\)))$/i))
    throw new InputError(
      'this table lists pulses, notes or a spectrum, not samples in time. Use the recording or the song.',
    );
  return undefined;
}
