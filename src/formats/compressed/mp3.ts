import { sum } from '../../statistics.js';
import { asciiAt, viewOf } from '../recording.js';
import { type Decode, using } from './decoder.js';

/** An MP3's count of frames takes in the encoder's delay and padding, which the decoder removes. */
const MP3_PADDING_FRAMES = 4;
const CHUNK_BYTES = 1 << 16;

/** What the first frame's Xing or Info tag says, where it has one: the count of frames, and LAME's delay and padding. */
export function infoTagOf(head: Uint8Array): { frames: number; delay?: number; padding?: number } | undefined {
  const tag = asciiAt(head, 0, 48).search(/Xing|Info/);
  if (tag < 0 || head.length < tag + 12) return undefined;
  const flags = head[tag + 7];
  const frames = flags & 1 ? viewOf(head).getUint32(tag + 8) : 0;
  const lame = tag + 8 + sum([4, 4, 100, 4].filter((_, field) => flags & (1 << field)));
  if (!head[lame]) return { frames };
  return {
    frames,
    delay: (head[lame + 21] << 4) | (head[lame + 22] >> 4),
    padding: ((head[lame + 22] & 15) << 8) | head[lame + 23],
  };
}

/** The decoder always gives two channels. The frame header's mode 3 means that the file has one. */
export function channelsOf(head: Uint8Array): number {
  return head[3] >> 6 === 3 ? 1 : 2;
}

export const decodeMp3: Decode = async (bytes, take) => {
  const { MPEGDecoder } = await import('mpg123-decoder');
  const head = Uint8Array.from(bytes.read(0, 256));
  let rate = 0;
  await using(new MPEGDecoder(), (decoder) => {
    for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
      const piece = decoder.decode(bytes.read(offset, CHUNK_BYTES));
      rate ||= piece.sampleRate;
      take({ ...piece, channelData: piece.channelData.slice(0, channelsOf(head)) });
    }
  });
  return { statedSamples: ((infoTagOf(head)?.frames ?? 0) - MP3_PADDING_FRAMES) * (rate < 32000 ? 576 : 1152) };
};
