// A signal in; each frame's power spectrum out, as frames.ts gives it but in single precision and several times sooner.
// The work is kernel.c's. Without WebAssembly SIMD, or at sizes that it has no room for, fft.js does it.

import { BLOCK_SAMPLES, readHeld, type Signal } from '../signal.js';
import { clamp, sum } from '../statistics.js';
import { type FrameRange, type Framing, framePowers } from './frames.js';
import { KERNEL_BASE64 } from './kernel-bytes.js';

/** The kernel's shared memory, in its own order. */
const ROOM = { size: 16384, frames: 1024, samples: 2 ** 17, powers: 2 ** 17 };
const SMALLEST_SIZE = 16;
const LANES = 4;

interface Kernel {
  window: Float32Array;
  weights: Float32Array;
  twiddles: Float32Array;
  places: Int32Array;
  starts: Int32Array;
  samples: Float32Array;
  powers: Float32Array;
  run(count: number, length: number, size: number, stride: number): void;
}

function loadKernel(): Kernel | null {
  const bytes = Uint8Array.from(atob(KERNEL_BASE64), (byte) => byte.charCodeAt(0));
  if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(bytes)) return null;
  const { memory, shared, powers: run } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  let offset = (shared as () => number)();
  const next = <A>(Kind: new (buffer: ArrayBuffer, offset: number, length: number) => A, length: number): A => {
    offset += 4 * length;
    return new Kind((memory as WebAssembly.Memory).buffer, offset - 4 * length, length);
  };
  return {
    window: next(Float32Array, ROOM.size),
    weights: next(Float32Array, ROOM.size),
    twiddles: next(Float32Array, 2 * ROOM.size),
    places: next(Int32Array, ROOM.size / 2),
    starts: next(Int32Array, ROOM.frames),
    samples: next(Float32Array, ROOM.samples),
    powers: next(Float32Array, ROOM.powers),
    run: run as Kernel['run'],
  };
}

let loaded: Kernel | null | undefined;
const tables = new Map<number, Pick<Kernel, 'twiddles' | 'places'>>();

function tablesFor(size: number): Pick<Kernel, 'twiddles' | 'places'> {
  const places = (): Int32Array => {
    const reversed = new Int32Array(size / 2);
    for (let i = 1; i < size / 2; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? size / 4 : 0);
    return reversed;
  };
  const found = tables.get(size) ?? {
    twiddles: new Float32Array(2 * size).map((_, i) => (i % 2 ? Math.sin : Math.cos)((-2 * Math.PI * (i >> 1)) / size)),
    places: places(),
  };
  tables.set(size, found);
  return found;
}

/** Each array is valid until the next is asked for. */
export function* quickPowers(signal: Signal, framing: Framing, range: FrameRange): Generator<Float32Array> {
  const { window, fftSize, bins } = framing;
  const { first, hop, count } = range;
  if (loaded === undefined) loaded = loadKernel();
  const kernel = loaded;
  if (!kernel || fftSize < SMALLEST_SIZE || fftSize > ROOM.size) {
    for (const power of framePowers(signal, framing, range)) yield Float32Array.from(power);
    return;
  }
  const inLanes = (value: number): number => LANES * Math.ceil(value / LANES);
  const [length, stride, total] = [inLanes(window.length), inLanes(bins), sum(window)];
  const [taper, weights] = [new Float32Array(length), new Float32Array(length)];
  taper.set(window);
  weights.set(window.map((value) => (framing.detrend === 'mean' ? 1 / window.length : value / total)));
  const { twiddles, places } = tablesFor(fftSize);
  const batch = clamp(
    Math.min(Math.floor(BLOCK_SAMPLES / hop), Math.floor(ROOM.powers / stride) - LANES),
    1,
    Math.min(count, ROOM.frames),
  );
  const perRun = batch > LANES ? batch - (batch % LANES) : batch;
  // Readers take turns at the one kernel, so each keeps its own results.
  const results = new Float32Array(perRun * stride);
  const views = Array.from({ length: perRun }, (_, i) => results.subarray(i * stride, i * stride + bins));
  const startOf = (frame: number): number => Math.round(first + frame * hop);

  for (let frame = 0; frame < count; frame += perRun) {
    const frames = Math.min(perRun, count - frame);
    const origin = startOf(frame);
    const samples = readHeld(signal, origin, startOf(frame + frames - 1) + length, kernel.samples);
    if (samples.buffer !== kernel.samples.buffer || samples.byteOffset !== kernel.samples.byteOffset)
      kernel.samples.set(samples);
    for (let i = 0; i < inLanes(frames); i++) kernel.starts[i] = startOf(frame + Math.min(i, frames - 1)) - origin;
    kernel.window.set(taper);
    kernel.weights.set(weights);
    kernel.twiddles.set(twiddles);
    kernel.places.set(places);
    kernel.run(inLanes(frames), length, fftSize, stride);
    results.set(kernel.powers.subarray(0, frames * stride));
    for (let i = 0; i < frames; i++) yield views[i];
  }
}
