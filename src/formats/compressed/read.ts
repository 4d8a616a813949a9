import { counted } from '../../units.js';
import { asciiAt, type Bytes, describeDamage, ForeignFormat, type ReadOptions, type Recording } from '../recording.js';
import type { Claims, Piece } from './decoder.js';
import { decodeFlac } from './flac.js';
import { decodeMp3 } from './mp3.js';
import { openMp3ByRange } from './mp3-range.js';
import { decodeOpus } from './opus.js';
import { SampleStore } from './store.js';
import { decodeVorbis } from './vorbis.js';

const ID3V1_BYTES = 128;
/** An MP3 larger than this is decoded only where it is read. */
const LARGEST_WHOLE_MP3 = 2 ** 21;

const DECODERS = { MP3: decodeMp3, FLAC: decodeFlac, 'Ogg Vorbis': decodeVorbis, Opus: decodeOpus };

export async function readCompressed(
  codec: keyof typeof DECODERS,
  file: Bytes,
  { warn, spool }: ReadOptions,
): Promise<Recording> {
  const hasTag = file.length > ID3V1_BYTES && asciiAt(file.read(file.length - ID3V1_BYTES, 3), 0, 3) === 'TAG';
  const length = file.length - (hasTag ? ID3V1_BYTES : 0);
  const bytes: Bytes = {
    length,
    read: (offset, count) => file.read(offset, Math.max(0, Math.min(count, length - offset))),
  };
  const ranged = codec === 'MP3' && length > LARGEST_WHOLE_MP3 ? await openMp3ByRange(bytes, warn) : undefined;
  if (ranged) return { kind: 'audio', isLossy: true, channels: ranged };

  const store = new SampleStore(spool);
  let errors = 0;
  const take = (piece: Piece): void => {
    errors += piece.errors.length;
    store.add(piece);
  };
  const { statedSamples = 0, isCut } = await DECODERS[codec](bytes, take).catch((error): Claims => {
    // A full disk is no fault of the file's.
    if (error instanceof ForeignFormat || error?.syscall) throw error;
    return { isCut: true };
  });
  if (store.length === 0 || !(store.rate > 0))
    throw new ForeignFormat(`it starts like ${codec}, but no audio in it can be decoded`);
  if (isCut || store.length < statedSamples) warn(describeDamage(store.length / store.rate));
  else if (errors > 0) warn(`${counted(errors, `damaged ${codec} frame`)} could not be decoded.`);
  return { kind: 'audio', isLossy: codec !== 'FLAC', channels: store.signals() };
}
