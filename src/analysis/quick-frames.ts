// Gives each frame's power spectrum, as frames.ts does but in single precision and several times sooner.
// The work is the kernel's. Without WebAssembly SIMD, or at sizes that it has no room for, fft.js does it.

import { inLanes, type Kernel, LANES, ROOM, simdKernel } from '../kernel/kernel.js';
import { memoized } from '../memo.js';
import { readHeld, type Signal } from '../signal.js';
import { clamp } from '../statistics.js';
import { type FrameRange, type Framing, framePowers, frameStart, meanWeights, runEnd } from './frames.js';

const SMALLEST_SIZE = 16;

/** The framing whose tables the kernel holds. */
let current: Framing | undefined;

const transformTables = new Map<number, Pick<Kernel, 'twiddles' | 'places'>>();

function transformTablesOf(size: number): Pick<Kernel, 'twiddles' | 'places'> {
  const [twiddles, places] = [new Float32Array(2 * size), new Int32Array(size / 2)];
  for (let k = 0; k < size; k++) {
    twiddles[2 * k] = Math.cos((-2 * Math.PI * k) / size);
    twiddles[2 * k + 1] = Math.sin((-2 * Math.PI * k) / size);
  }
  for (let i = 1; i < size / 2; i++) places[i] = (places[i >> 1] >> 1) | (i & 1 ? size / 4 : 0);
  return { twiddles, places };
}

const tablesOf = memoized((framing: Framing) => {
  const { fftSize } = framing;
  const [window, weights] = [framing.window, meanWeights(framing)].map((values) => {
    const padded = new Float32Array(inLanes(values.length));
    padded.set(values);
    return padded;
  });
  const transform = transformTables.get(fftSize) ?? transformTablesOf(fftSize);
  transformTables.set(fftSize, transform);
  return { window, weights, ...transform };
});

/** The powers of `count` frames from frame `from`, a stride apart. They are valid until the kernel runs again. */
function runKernel(
  kernel: Kernel,
  signal: Signal,
  framing: Framing,
  range: FrameRange,
  from: number,
  count: number,
): Float32Array {
  const [length, stride] = [inLanes(framing.window.length), inLanes(framing.bins)];
  const { starts } = kernel;
  const origin = frameStart(range, from);
  const end = frameStart(range, from + count - 1) + length;
  const samples = readHeld(signal, origin, end, kernel.samples);
  if (samples.buffer !== kernel.samples.buffer || samples.byteOffset !== kernel.samples.byteOffset)
    kernel.samples.set(samples);
  for (let i = 0; i < count; i++) starts[i] = frameStart(range, from + i) - origin;
  starts.fill(starts[count - 1], count, inLanes(count));
  if (current !== framing)
    for (const name of ['window', 'weights', 'twiddles', 'places'] as const) kernel[name].set(tablesOf(framing)[name]);
  current = framing;
  kernel.run.powers(inLanes(count), length, framing.fftSize, stride);
  return kernel.powers.subarray(0, count * stride);
}

/** The powers of a run of frames. Frame `i`'s bins start at `i * stride`. */
export interface PowerBatch {
  powers: Float32Array;
  stride: number;
  count: number;
  /** The kernel, if they lie in its memory. */
  kernel?: Kernel;
}

/** Each batch is valid until the next is asked for, or the kernel is used for anything else. */
export function* quickPowers(signal: Signal, framing: Framing, range: FrameRange): Generator<PowerBatch> {
  const { fftSize, bins } = framing;
  const kernel = simdKernel();
  if (!kernel || fftSize < SMALLEST_SIZE || fftSize > ROOM.size) {
    const powers = new Float32Array(bins);
    for (const power of framePowers(signal, framing, range)) {
      powers.set(power);
      yield { powers, stride: bins, count: 1 };
    }
    return;
  }
  const stride = inLanes(bins);
  const most = clamp(LANES * Math.floor(ROOM.powers / stride / LANES), 1, ROOM.frames);
  for (let frame = 0, count = 0; frame < range.count; frame += count) {
    count = runEnd(range, frame, most) - frame;
    if (count > LANES && frame + count < range.count) count -= count % LANES;
    yield { powers: runKernel(kernel, signal, framing, range, frame, count), stride, count, kernel };
  }
}

/** Each of a few frames' powers, to keep. */
export function powersOfEach(signal: Signal, framing: Framing, range: FrameRange): Float32Array[] {
  const frames: Float32Array[] = [];
  for (const { powers, stride, count } of quickPowers(signal, framing, range))
    for (let i = 0; i < count; i++) frames.push(powers.slice(i * stride, i * stride + framing.bins));
  return frames;
}
