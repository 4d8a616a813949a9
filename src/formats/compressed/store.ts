// Keeps decoded pieces as a signal for each channel. A short sound stays in memory, and a long one goes to a spool.

import { roomFor, type Signal } from '../../signal.js';
import { firstIndex } from '../../statistics.js';
import type { Spool } from '../recording.js';
import type { Piece } from './decoder.js';

const MOST_SAMPLES_IN_MEMORY = 2 ** 23;

export class SampleStore {
  length = 0;
  rate = 0;
  private channels = 0;
  private held: Float32Array[][] = [];
  /** Where each piece starts. On the spool its channels follow each other. */
  private readonly starts: number[] = [];
  private spool?: Spool;

  constructor(private readonly openSpool?: () => Spool) {}

  add({ channelData, sampleRate }: Piece): void {
    if (!channelData[0]?.length) return;
    this.rate ||= sampleRate;
    this.channels ||= channelData.length;
    this.starts.push(this.length);
    this.length += channelData[0].length;
    this.held.push(Array.from({ length: this.channels }, (_, channel) => channelData[channel] ?? channelData[0]));
    if (this.length * this.channels > MOST_SAMPLES_IN_MEMORY) this.spool ??= this.openSpool?.();
    for (const samples of this.spool ? this.held.splice(0).flat() : [])
      this.spool?.append(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
  }

  signals(): Signal[] {
    const { starts, length, rate, channels, held } = this;
    const bytes = this.spool?.finish();
    return Array.from({ length: channels }, (_, channel) => {
      const read = (start: number, end: number, scratch?: Float32Array): Float32Array => {
        const samples = roomFor(end - start, scratch);
        for (let piece = firstIndex(starts.length, (i) => starts[i] > start) - 1; starts[piece] < end; piece++) {
          const [first, next] = [starts[piece], starts[piece + 1] ?? length];
          const [from, to] = [Math.max(start, first) - first, Math.min(end, next) - first];
          const part = samples.subarray(first + from - start, first + to - start);
          if (bytes)
            new Uint8Array(part.buffer, part.byteOffset, part.byteLength).set(
              bytes.read(4 * (first * channels + channel * (next - first) + from), part.byteLength),
            );
          else part.set(held[piece][channel].subarray(from, to));
        }
        return samples;
      };
      return { rate, length, unit: 'full-scale', read };
    });
  }
}
