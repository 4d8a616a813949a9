import type { Warn } from '../../errors.js';
import { signalOf } from '../../signal.js';
import { counted } from '../../units.js';
import { asciiAt, type Bytes, describeDamage, ForeignFormat, type Recording } from '../recording.js';
import { decodeFlac } from './flac.js';
import { decodeMp3 } from './mp3.js';
import { decodeVorbis } from './vorbis.js';

const ID3V1_BYTES = 128;

const DECODERS = { MP3: decodeMp3, FLAC: decodeFlac, 'Ogg Vorbis': decodeVorbis };

export async function readCompressed(codec: keyof typeof DECODERS, bytes: Bytes, warn: Warn): Promise<Recording> {
  const hasTag = bytes.length > ID3V1_BYTES && asciiAt(bytes.read(bytes.length - ID3V1_BYTES, 3), 0, 3) === 'TAG';
  const decoded = await DECODERS[codec](bytes.read(0, bytes.length - (hasTag ? ID3V1_BYTES : 0))).catch((error) => {
    if (error instanceof ForeignFormat) throw error;
  });
  if (!decoded?.channelData[0]?.length || !(decoded.sampleRate > 0)) {
    throw new ForeignFormat(`it starts like ${codec}, but no audio in it can be decoded`);
  }
  const { channelData, sampleRate, errors, statedSamples = 0, isCut } = decoded;
  if (isCut || channelData[0].length < statedSamples) warn(describeDamage(channelData[0].length / sampleRate));
  else if (errors.length > 0) warn(`${counted(errors.length, `damaged ${codec} frame`)} could not be decoded.`);
  return {
    kind: 'audio',
    isLossy: codec !== 'FLAC',
    channels: channelData.map((samples) => signalOf(samples, sampleRate)),
  };
}
