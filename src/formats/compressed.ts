import type { Warn } from '../errors.js';
import { signalOf } from '../signal.js';
import { counted, formatSeconds } from '../units.js';
import { asciiAt, type Bytes, ForeignFormat, type Recording, viewOf } from './recording.js';

interface Decoded {
  channelData: Float32Array[];
  sampleRate: number;
  errors: unknown[];
  /** The length that the file claims. The decoders stop at damage without a word, and only this shows it. */
  statedSamples?: number;
  isCut?: boolean;
}

interface Decoder {
  ready: Promise<unknown>;
  free(): void;
}

const ID3V1_BYTES = 128;
/** An MP3's count of frames takes in the encoder's delay and padding, which the decoder removes. */
const MP3_PADDING_FRAMES = 4;
/** The parser passes over a last FLAC frame as small as one of digital silence. */
const TINY_FRAME_BYTES = 64;

async function using<D extends Decoder, T>(decoder: D, decode: (decoder: D) => T | Promise<T>): Promise<T> {
  await decoder.ready;
  // The decoders print each fault that they also return.
  const printError = console.error;
  console.error = () => {};
  try {
    return await decode(decoder);
  } finally {
    console.error = printError;
    decoder.free();
  }
}

async function decodeMp3(data: Uint8Array): Promise<Decoded> {
  const { MPEGDecoder } = await import('mpg123-decoder');
  const decoded = await using(new MPEGDecoder(), (decoder) => decoder.decode(data));
  const tag = asciiAt(data, 0, 48).search(/Xing|Info/);
  const frames = tag > 0 && data[tag + 7] & 1 ? viewOf(data).getUint32(tag + 8) : 0;
  const statedSamples = (frames - MP3_PADDING_FRAMES) * (decoded.sampleRate < 32000 ? 576 : 1152);
  // The decoder always gives two channels. The frame header's mode 3 means that the file has one.
  return { ...decoded, statedSamples, channelData: decoded.channelData.slice(0, data[3] >> 6 === 3 ? 1 : 2) };
}

async function decodeFlac(data: Uint8Array): Promise<Decoded> {
  const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
  const statedSamples = (data[21] & 0xf) * 2 ** 32 + viewOf(data).getUint32(22);
  const decoded = await using(new FLACDecoder(), (decoder) => decoder.decodeFile(data));
  const missing = statedSamples - decoded.samplesDecoded;
  const end = data.subarray(-TINY_FRAME_BYTES);
  const sync = missing > 0 ? end.findLastIndex((byte, i) => byte === 0xff && end[i + 1] >> 1 === 0x7c) : -1;
  const last =
    sync < 0 ? undefined : await using(new FLACDecoder(), (decoder) => decoder.decodeFrames([end.subarray(sync)]));
  // The decoder divides by the largest code, where full scale is one more than that.
  const scale = 1 - 2 ** (1 - decoded.bitDepth);
  const channelData = decoded.channelData.map((samples, channel) => {
    const rest = last?.samplesDecoded === missing ? last.channelData[channel] : [];
    const whole = rest.length > 0 ? new Float32Array(statedSamples) : samples;
    whole.set(samples);
    whole.set(rest, samples.length);
    for (let i = 0; i < whole.length; i++) whole[i] *= scale;
    return whole;
  });
  return { ...decoded, statedSamples, channelData };
}

async function decodeVorbis(data: Uint8Array): Promise<Decoded> {
  const { OggVorbisDecoder } = await import('@wasm-audio-decoders/ogg-vorbis');
  // The decoder would make sound of the missing part of a page, so it is given whole pages only.
  let [wholeBytes, statedSamples, hasEnded] = [0, 0, false];
  while (asciiAt(data, wholeBytes, 4) === 'OggS') {
    const segments = data.subarray(wholeBytes + 27, wholeBytes + 27 + data[wholeBytes + 26]);
    const end = segments.reduce((size, segment) => size + segment, wholeBytes + 27 + data[wholeBytes + 26]);
    if (!(end <= data.length)) break;
    if (hasEnded) throw new ForeignFormat('it is several Ogg streams joined together');
    statedSamples = Math.max(statedSamples, Number(viewOf(data).getBigInt64(wholeBytes + 6, true)));
    [hasEnded, wholeBytes] = [(data[wholeBytes + 5] & 4) !== 0, end];
  }
  const decoded = await using(new OggVorbisDecoder(), (decoder) => decoder.decodeFile(data.subarray(0, wholeBytes)));
  return { ...decoded, statedSamples, isCut: !hasEnded };
}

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
  if (isCut || channelData[0].length < statedSamples) {
    warn(
      `the file is cut short or damaged. Reading the ${formatSeconds(channelData[0].length / sampleRate)} that can be decoded.`,
    );
  } else if (errors.length > 0) warn(`${counted(errors.length, `damaged ${codec} frame`)} could not be decoded.`);
  return {
    kind: 'audio',
    isLossy: codec !== 'FLAC',
    channels: channelData.map((samples) => signalOf(samples, sampleRate)),
  };
}
