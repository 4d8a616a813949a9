/** Periodic windows, as spectral analysis wants them. Each takes a share of the way along, from 0 up to 1. */

function cosineSum(...weights: number[]): (share: number) => number {
  return (share) => weights.reduce((sum, weight, k) => sum + (-1) ** k * weight * Math.cos(2 * Math.PI * k * share), 0);
}

const hann = cosineSum(0.5, 0.5);
/** SciPy's default: a quarter of the window is tapered. */
const TUKEY_TAPER = 0.25;

const WINDOWS = {
  hann,
  hamming: cosineSum(0.54, 0.46),
  blackman: cosineSum(0.42, 0.5, 0.08),
  'blackman-harris': cosineSum(0.35875, 0.48829, 0.14128, 0.01168),
  tukey: (share: number): number => hann(Math.min(0.5, Math.min(share, 1 - share) / TUKEY_TAPER)),
  rectangular: (): number => 1,
};

export type WindowName = keyof typeof WINDOWS;
export const WINDOW_NAMES = Object.keys(WINDOWS) as WindowName[];

export function makeWindow(name: WindowName, length: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => WINDOWS[name](i / length));
}

/** Seven-term Blackman-Harris: its side lobes are 180 dB down, and its main lobe is 7 bins to each side. */
export function lowLeakageWindow(length: number): Float64Array {
  const shape = cosineSum(
    0.27105140069342,
    0.43329793923448,
    0.21812299954311,
    0.06592544638803,
    0.01081174209837,
    0.00077658482522,
    0.00001388721735,
  );
  return Float64Array.from({ length }, (_, i) => shape(i / length));
}
