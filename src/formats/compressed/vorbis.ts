import { asciiAt, ForeignFormat, viewOf } from '../recording.js';
import { type Decoded, using } from './decoder.js';

export async function decodeVorbis(data: Uint8Array): Promise<Decoded> {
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
