import { type Decode, using } from './decoder.js';
import { pagesOf } from './ogg.js';

export const decodeVorbis: Decode = async (bytes, take) => {
  const { OggVorbisDecoder } = await import('@wasm-audio-decoders/ogg-vorbis');
  let [statedSamples, isCut] = [0, true];
  await using(new OggVorbisDecoder(), async (decoder) => {
    for (const { data, granule, isLast } of pagesOf(bytes)) {
      [statedSamples, isCut] = [Math.max(statedSamples, granule), !isLast];
      take(await decoder.decode(Uint8Array.from(data)));
    }
    take(await decoder.flush());
  });
  return { statedSamples, isCut };
};
