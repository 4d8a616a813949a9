import type { SWEEP_NAMES } from '../../song/schema.js';

const { PI, sin, cos, atan, exp, log, abs } = Math;

function sinc(v: number): number {
  return abs(v) < 0.001 ? 1 : sin(v) / v;
}

/** The pitch on the way from `a` to `b`, as `u` goes from 0 to 1. `n` is the number of lobes. */
export const SWEEPS: Record<(typeof SWEEP_NAMES)[number], (a: number, b: number, u: number, n: number) => number> = {
  linear: (a, b, u) => a + (b - a) * u,
  chromatic: (a, b, u) => a * exp(u * log(b / a)),
  'sine-pi': (a, b, u) => a + (b - a) * sin(PI * u),
  'sine-2pi': (a, b, u) => (a + b) / 2 + ((b - a) / 2) * sin(2 * PI * u),
  'cosine-pi': (a, b, u) => (a + b) / 2 - ((b - a) / 2) * cos(PI * u),
  // Chirpmaker's source has the opposite sign here. This follows its author's article.
  'cosine-2pi': (a, b, u) => (a + b) / 2 + ((b - a) / 2) * cos(2 * PI * u),
  'atan-pi': (a, b, u) => a + ((b - a) * atan(PI * u)) / atan(PI),
  'atan-2pi': (a, b, u) => a + ((b - a) * atan(2 * PI * u)) / atan(2 * PI),
  'sinc-both': (a, b, u, n) => a + (b - a) * sinc(n * PI * (2 * u - 1)),
  'sinc-rise': (a, b, u, n) => a + (b - a) * sinc(n * PI * (u - 1)),
  'sinc-fall': (a, b, u, n) => b + (a - b) * sinc(n * PI * u),
};
