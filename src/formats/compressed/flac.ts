// FLAC bytes in; samples out. libFLAC decodes the frames. They are cut apart here, by their sync codes and CRCs,
// because the package's own parser passes over 32-bit frames and very small ones.

import { viewOf } from '../recording.js';
import { type Decoded, using } from './decoder.js';

/** A sync code occurs by chance about once in a megabyte, so a frame hardly ever holds this many. */
const MOST_FALSE_SYNCS = 8;

/** For the polynomial 0x8005. */
const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
  return crc;
});

/** A frame ends with its CRC, so that the CRC of the whole is 0. */
function isWholeFrame(frame: Uint8Array): boolean {
  let crc = 0;
  for (let i = 0; i < frame.length; i++) crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ frame[i]];
  return crc === 0;
}

function metadataEnd(data: Uint8Array): number {
  let offset = 4;
  for (let isLast = false; !isLast && offset + 4 <= data.length; ) {
    isLast = data[offset] >= 0x80;
    offset += 4 + (viewOf(data).getUint32(offset) & 0xffffff);
  }
  return offset;
}

/** The frames that are whole, and how many are not. */
function splitFrames(data: Uint8Array): { frames: Uint8Array[]; damaged: number } {
  const syncs: number[] = [];
  for (let at = data.indexOf(0xff, metadataEnd(data)); at >= 0; at = data.indexOf(0xff, at + 1)) {
    // Every frame states the same sample rate.
    if (data[at + 1] >> 1 === 0x7c && ((data[at + 2] ^ data[(syncs[0] ?? at) + 2]) & 0xf) === 0) syncs.push(at);
  }
  syncs.push(data.length);
  const frames: Uint8Array[] = [];
  let damaged = 0;
  for (let i = 0; i < syncs.length - 1; i++) {
    const ends = syncs.slice(i + 1, i + 2 + MOST_FALSE_SYNCS);
    const passed = ends.findIndex((end) => isWholeFrame(data.subarray(syncs[i], end)));
    // A tag may follow the last frame, so the decoder is left to judge that one.
    if (passed >= 0 || ends.length === 1) frames.push(data.subarray(syncs[i], ends[Math.max(0, passed)]));
    else damaged++;
    i += Math.max(0, passed);
  }
  return { frames, damaged };
}

export async function decodeFlac(data: Uint8Array): Promise<Decoded> {
  const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
  const statedSamples = (data[21] & 0xf) * 2 ** 32 + viewOf(data).getUint32(22);
  const { frames, damaged } = splitFrames(data);
  const decoded = await using(new FLACDecoder(), (decoder) => decoder.decodeFrames(frames));
  // The decoder divides by the largest code, where full scale is one more than that.
  const scale = 1 - 2 ** (1 - decoded.bitDepth);
  for (const samples of decoded.channelData) for (let i = 0; i < samples.length; i++) samples[i] *= scale;
  return { ...decoded, statedSamples, errors: [...decoded.errors, ...Array(damaged)] };
}
