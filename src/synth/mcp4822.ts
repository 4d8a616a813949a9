import { type Signal, scaleSignal } from '../signal.js';

/** The MCP4822's 16-bit word: bit 15 channel B, bit 14 ignored, bit 13 gain 1, bit 12 output on, bits 11–0 the code. */

export type DacChannel = 0 | 1;

/** Channel A or B, gain 1, output on. */
export const CONTROL_BITS = [0x3000, 0xb000] as const;
export const MIDSCALE = 2048;
/** Stands in a list of words for a tick that sends nothing. Its channel is neither A nor B. */
export const NO_WORD = -1;

const REFERENCE_VOLTS = 2.048;
export const MIDSCALE_VOLTS = REFERENCE_VOLTS / 2;

export function channelOf(word: number): number {
  return word >> 15;
}

export function codeOf(word: number): number {
  return word & 0xfff;
}

/** The output as a share of full scale: code 2048 at gain 1 is 0, and code 0 is −1. */
export function levelOf(word: number): number {
  const gain = word & 0x1000 ? 2 - ((word >> 13) & 1) : 0;
  return (gain * codeOf(word) - MIDSCALE) / MIDSCALE;
}

export function voltsOf(word: number): number {
  return (levelOf(word) + 1) * MIDSCALE_VOLTS;
}

export function levelsToVolts(signal: Signal): Signal {
  return scaleSignal(signal, MIDSCALE_VOLTS, MIDSCALE_VOLTS, 'volt');
}

/** Words seen on the bus, in order. */
export interface SpiLog {
  words: Uint16Array;
  /** When each word was sent, from the first tick. */
  seconds: Float64Array;
  /** False where the log has no clock, so that its times only assume a rate. */
  isTimed: boolean;
}
