/** One channel of evenly spaced samples. They are read on demand, so an hour costs no more memory than a second. */
export interface Signal {
  /** Samples per second. It need not be whole: a pic32 ticks at 44004.4 Hz. */
  readonly rate: number;
  readonly length: number;
  readonly unit: 'full-scale' | 'volt';
  /** Samples `start` to `end` (exclusive), both within 0…`length`. The result may be shared: do not change it. */
  read(start: number, end: number): Float32Array;
}

/** Large enough to make calls cheap, small enough to stay in the processor's cache. */
export const BLOCK_SAMPLES = 1 << 15;

/** Wraps samples that are already in memory. */
export function signalOf(samples: Float32Array, rate: number, unit: Signal['unit'] = 'full-scale'): Signal {
  return { rate, length: samples.length, unit, read: (start, end) => samples.subarray(start, end) };
}

export function secondsOf(signal: Pick<Signal, 'rate' | 'length'>): number {
  return signal.length / signal.rate;
}

export function* blocksOf(signal: Signal): Generator<Float32Array> {
  for (let start = 0; start < signal.length; start += BLOCK_SAMPLES) {
    yield signal.read(start, Math.min(signal.length, start + BLOCK_SAMPLES));
  }
}

/** Reads past either end by holding the end's value, which adds no step where there is a DC offset. */
export function readHeld(signal: Signal, start: number, end: number): Float32Array {
  if (start >= 0 && end <= signal.length) return signal.read(start, end);
  const samples = new Float32Array(end - start);
  if (signal.length === 0) return samples;
  const first = Math.min(Math.max(start, 0), signal.length - 1);
  const inside = signal.read(first, Math.max(Math.min(end, signal.length), first + 1));
  for (let i = 0; i < samples.length; i++) {
    samples[i] = inside[Math.min(Math.max(start + i - first, 0), inside.length - 1)];
  }
  return samples;
}

export function sliceSignal(signal: Signal, start: number, end: number): Signal {
  return { ...signal, length: end - start, read: (from, to) => signal.read(start + from, start + to) };
}

/** `gain · signal + offset`, in a new unit. */
export function scaleSignal(signal: Signal, gain: number, offset: number, unit: Signal['unit']): Signal {
  return { ...signal, unit, read: (start, end) => signal.read(start, end).map((value) => gain * value + offset) };
}

export function mixSignals(channels: Signal[]): Signal {
  if (channels.length === 1) return channels[0];
  const read = (start: number, end: number): Float32Array => {
    const mix = new Float32Array(end - start);
    for (const channel of channels) {
      const samples = channel.read(start, end);
      for (let i = 0; i < mix.length; i++) mix[i] += samples[i] / channels.length;
    }
    return mix;
  };
  return { ...channels[0], read };
}

/** How far a reader may step back in a streamed signal before the stream has to start again. */
const RETAINED_SAMPLES = 1 << 20;

/** A signal that can only be computed from its start, such as an oscillator's or a filter's output. */
export function streamedSignal(rate: number, length: number, open: () => Iterator<Float32Array>): Signal {
  let stream: Iterator<Float32Array> | undefined;
  let kept: Float32Array[] = [];
  let keptStart = 0;
  let keptEnd = 0;
  const read = (start: number, end: number): Float32Array => {
    if (!stream || start < keptStart) [stream, kept, keptStart, keptEnd] = [open(), [], 0, 0];
    while (keptEnd < end) {
      const next = stream.next();
      if (next.done) break;
      kept.push(next.value);
      keptEnd += next.value.length;
      while (keptStart + kept[0].length < start - RETAINED_SAMPLES) keptStart += kept.shift()?.length ?? 0;
    }
    const samples = new Float32Array(end - start);
    for (let i = kept.length - 1, blockEnd = keptEnd; i >= 0 && blockEnd > start; blockEnd -= kept[i--].length) {
      const blockStart = blockEnd - kept[i].length;
      if (blockStart >= end) continue;
      const from = Math.max(start, blockStart);
      samples.set(kept[i].subarray(from - blockStart, Math.min(end, blockEnd) - blockStart), from - start);
    }
    return samples;
  };
  return { rate, length, unit: 'full-scale', read };
}
