/** `_Accum` is signed 16.15 fixed point in 32 bits. These work on raw values, and follow XC32's library routines. */

export const ACCUM_ONE = 32768;

/** `(a·b + 16384) >> 15`: XC32 rounds ties upward, where a plain shift would floor. Split to stay in 32 bits. */
export function multiplyAccum(a: number, b: number): number {
  const fractions = (Math.imul(a & 0x7fff, b & 0x7fff) + 16384) >> 15;
  return (Math.imul(a, b >> 15) + Math.imul(a >> 15, b & 0x7fff) + fractions) | 0;
}

export function divideAccum(a: number, b: number): number {
  return Math.trunc((a * ACCUM_ONE) / b) | 0;
}

/** Toward zero: a negative value is raised before the shift, which alone would floor. */
export function accumToInt(raw: number): number {
  return (raw + ((raw >> 31) & 0x7fff)) >> 15;
}

/** Truncates, and saturates as the float-to-int routine behind it does. */
export function realToAccum(value: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.trunc(value * ACCUM_ONE))) | 0;
}
