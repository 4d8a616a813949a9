import { asciiAt, viewOf } from '../recording.js';
import { type Decoded, using } from './decoder.js';

/** An MP3's count of frames takes in the encoder's delay and padding, which the decoder removes. */
const MP3_PADDING_FRAMES = 4;

export async function decodeMp3(data: Uint8Array): Promise<Decoded> {
  const { MPEGDecoder } = await import('mpg123-decoder');
  const decoded = await using(new MPEGDecoder(), (decoder) => decoder.decode(data));
  const tag = asciiAt(data, 0, 48).search(/Xing|Info/);
  const frames = tag > 0 && data[tag + 7] & 1 ? viewOf(data).getUint32(tag + 8) : 0;
  const statedSamples = (frames - MP3_PADDING_FRAMES) * (decoded.sampleRate < 32000 ? 576 : 1152);
  // The decoder always gives two channels. The frame header's mode 3 means that the file has one.
  return { ...decoded, statedSamples, channelData: decoded.channelData.slice(0, data[3] >> 6 === 3 ? 1 : 2) };
}
