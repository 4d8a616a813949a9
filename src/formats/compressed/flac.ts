import { viewOf } from '../recording.js';
import { type Decoded, using } from './decoder.js';

/** The parser passes over a last FLAC frame as small as one of digital silence. */
const TINY_FRAME_BYTES = 64;

export async function decodeFlac(data: Uint8Array): Promise<Decoded> {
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
