import type { Warn } from '../errors.js';
import { signalOf } from '../signal.js';
import { counted } from '../units.js';
import { type Bytes, ForeignFormat, type Recording } from './recording.js';

interface Decoded {
  channelData: Float32Array[];
  sampleRate: number;
  errors: unknown[];
}

interface Decoder {
  ready: Promise<unknown>;
  free(): void;
}

async function using<D extends Decoder>(
  decoder: D,
  decode: (decoder: D) => Decoded | Promise<Decoded>,
): Promise<Decoded> {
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

const DECODERS = {
  async MP3(data: Uint8Array): Promise<Decoded> {
    const { MPEGDecoder } = await import('mpg123-decoder');
    const decoded = await using(new MPEGDecoder(), (decoder) => decoder.decode(data));
    // The decoder always gives two channels. The frame header's mode 3 means that the file has one.
    return data[3] >> 6 === 3 ? { ...decoded, channelData: decoded.channelData.slice(0, 1) } : decoded;
  },
  async FLAC(data: Uint8Array): Promise<Decoded> {
    const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
    return using(new FLACDecoder(), (decoder) => decoder.decodeFile(data));
  },
  async 'Ogg Vorbis'(data: Uint8Array): Promise<Decoded> {
    const { OggVorbisDecoder } = await import('@wasm-audio-decoders/ogg-vorbis');
    return using(new OggVorbisDecoder(), (decoder) => decoder.decodeFile(data));
  },
};

export async function readCompressed(codec: keyof typeof DECODERS, bytes: Bytes, warn: Warn): Promise<Recording> {
  const decoded = await DECODERS[codec](bytes.read(0, bytes.length)).catch(() => undefined);
  if (!decoded?.channelData[0]?.length || !(decoded.sampleRate > 0)) {
    throw new ForeignFormat(`it starts like ${codec}, but no audio in it can be decoded`);
  }
  if (decoded.errors.length > 0)
    warn(`${counted(decoded.errors.length, `damaged ${codec} frame`)} could not be decoded.`);
  return { kind: 'audio', channels: decoded.channelData.map((samples) => signalOf(samples, decoded.sampleRate)) };
}
