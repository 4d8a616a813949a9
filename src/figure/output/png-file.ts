import { constants, crc32 } from 'node:zlib';
import { PNG } from 'pngjs';

const RGB = 2;
/** A figure has few colours, so unfiltered rows pack about as small as filtered ones, and a fifth sooner. */
const PACKING = {
  colorType: RGB,
  inputColorType: RGB,
  inputHasAlpha: false,
  filterType: 0,
  deflateLevel: 1,
  deflateStrategy: constants.Z_DEFAULT_STRATEGY,
  deflateChunkSize: 2 ** 18,
} as const;
/** The signature and the IHDR chunk. */
const HEADER_BYTES = 33;
const METRES_PER_INCH = 0.0254;

export function encodePng(rgb: Uint8Array, width: number, height: number, dpi?: number): Uint8Array {
  const image = { width, height, data: Buffer.from(rgb.buffer, rgb.byteOffset, rgb.length) } as PNG;
  const file = PNG.sync.write(image, { ...PACKING });
  return dpi ? Buffer.concat([file.subarray(0, HEADER_BYTES), densityChunk(dpi), file.subarray(HEADER_BYTES)]) : file;
}

/** pngjs writes no pHYs chunk, which is what makes a word processor place the figure at its intended size. */
function densityChunk(dpi: number): Buffer {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write('pHYs', 4);
  for (const offset of [8, 12]) chunk.writeUInt32BE(Math.round(dpi / METRES_PER_INCH), offset);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return chunk;
}
