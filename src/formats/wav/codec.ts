import { InputError } from '../../errors.js';
import type { WavHeader } from './header.js';

/** Decodes whole blocks. For uncompressed audio a block is one sample of every channel. */
export interface Codec {
  blockBytes: number;
  /** How many samples of each channel these bytes of one block hold. */
  samplesIn(bytes: number): number;
  decode(blocks: Uint8Array, channel: number, out: Float32Array): void;
}

export function damagedHeader({ bits, channels, blockBytes }: WavHeader): InputError {
  return new InputError(
    `this WAV's header is damaged: ${channels} channels of ${bits} bits do not make a block of ${blockBytes} bytes.`,
  );
}
