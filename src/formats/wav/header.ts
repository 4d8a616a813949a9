import wavefile from 'wavefile';
import { InputError, type Warn } from '../../errors.js';
import { asciiAt, type Bytes, viewOf } from '../recording.js';

export interface WavHeader {
  codec: number;
  channels: number;
  rate: number;
  bits: number;
  blockBytes: number;
  littleEndian: boolean;
  dataStart: number;
  dataBytes: number;
}

interface FormatChunk {
  audioFormat: number;
  numChannels: number;
  sampleRate: number;
  blockAlign: number;
  bitsPerSample: number;
}

const EXTENSIBLE = 0xfffe;
const UNKNOWN_SIZE = 0xffffffff;
const LONGEST_FORMAT_BYTES = 40;
/** More than padding: a recorder that stopped without updating its header leaves this much after the data. */
const STRAY_BYTES = 4096;
const CHUNK_ID = /^[ -~]{4}$/;

/** Programs that write to a pipe cannot go back to fill in the size, and leave 0 or a value near 2³¹ or 2³². */
function isPlaceholder(size: number): boolean {
  return size === 0 || [2 ** 31, 2 ** 32].some((limit) => Math.abs(size - limit) <= 0x20000) || size > 2 ** 53;
}

/** Finds the chunks that matter without reading the audio, so that a file of any size opens at once. */
export function readWavHeader(bytes: Bytes, warn: Warn): WavHeader {
  const littleEndian = asciiAt(bytes.read(0, 4), 0, 4) !== 'RIFX';
  const idAt = (offset: number): string => asciiAt(bytes.read(offset, 4), 0, 4);
  const numberAt = (offset: number): number =>
    offset + 4 > bytes.length ? 0 : viewOf(bytes.read(offset, 4)).getUint32(0, littleEndian);
  const isChunkAt = (offset: number): boolean =>
    CHUNK_ID.test(idAt(offset)) && offset + 8 + numberAt(offset + 4) <= bytes.length;
  let format: Uint8Array | undefined;
  let data: { dataStart: number; dataBytes: number } | undefined;
  let largeDataBytes: number | undefined;

  for (let offset = 12; offset + 8 <= bytes.length && !(format && data); ) {
    const [id, start] = [idAt(offset), offset + 8];
    let size = numberAt(offset + 4);
    if (id === 'fmt ') format = Uint8Array.from(bytes.read(start, Math.min(size, LONGEST_FORMAT_BYTES)));
    else if (id === 'ds64') largeDataBytes = numberAt(start + 8) + 2 ** 32 * numberAt(start + 12);
    else if (id === 'data') {
      const present = bytes.length - start;
      if (size === UNKNOWN_SIZE || largeDataBytes) size = largeDataBytes ?? size;
      const isUnstated =
        size === 0 ? !(isChunkAt(start) && numberAt(start + 4) > 0) : isPlaceholder(size) && size > present;
      if (isUnstated) size = present;
      if (size > present)
        warn(`the file is cut short: it holds ${present} of its ${size} bytes of audio. Reading what is there.`);
      const isFollowed = [0, 1].some(
        (pad) => isChunkAt(start + size + pad) || /^(ID3|TAG)/.test(idAt(start + size + pad)),
      );
      if (present - size > STRAY_BYTES && !isFollowed)
        warn(`its header states ${size} bytes of audio, and ${present - size} more follow. Reading what it states.`);
      data = { dataStart: start, dataBytes: Math.min(size, present) };
    } else if (id === '\0\0\0\0') break;
    // An odd chunk is padded to an even length, which some writers forget.
    const isUnpadded =
      bytes.read(start + size, 1)[0] !== 0 && (isChunkAt(start + size) || idAt(start + size) === 'data');
    offset = start + size + (size % 2 === 1 && !isUnpadded ? 1 : 0);
  }
  if (!format || format.length < 16)
    throw new InputError('this WAV ends or is damaged before its format chunk, so it holds no audio.');
  if (!data) throw new InputError('this WAV has no data chunk, so it holds no audio. It may have been cut short.');
  return { ...parseFormat(format, littleEndian), ...data, littleEndian };
}

/** wavefile wants the whole file in memory, so it is given one that holds the format chunk alone. */
function parseFormat(
  format: Uint8Array,
  littleEndian: boolean,
): Pick<WavHeader, 'codec' | 'channels' | 'rate' | 'bits' | 'blockBytes'> {
  const file = new TextEncoder().encode(
    `${littleEndian ? 'RIFF' : 'RIFX'}sizeWAVEfmt size${' '.repeat(16)}data\0\0\0\0`,
  );
  viewOf(file).setUint32(16, 16, littleEndian);
  file.set(format.subarray(0, 16), 20);
  const wav = new wavefile.WaveFile();
  wav.fromBuffer(file, false);
  const { audioFormat, numChannels, sampleRate, blockAlign, bitsPerSample } = wav.fmt as FormatChunk;
  if (numChannels === 0 || sampleRate === 0) {
    throw new InputError(`this WAV's header is damaged: it states ${numChannels} channels at ${sampleRate} Hz.`);
  }
  // An extensible format's real codec opens its GUID. Big-endian writers differ on whether that field has 16 or
  // 32 bits.
  const guid = audioFormat === EXTENSIBLE && format.length >= 28 ? viewOf(format) : undefined;
  const codec = guid ? guid.getUint16(24, littleEndian) || guid.getUint16(26, littleEndian) : audioFormat;
  return { codec, channels: numChannels, rate: sampleRate, bits: bitsPerSample, blockBytes: blockAlign };
}
