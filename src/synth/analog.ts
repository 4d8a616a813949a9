import { BLOCK_SAMPLES } from '../signal.js';
import type { Steps } from './board.js';

/** What lies between the pin and the recording. Both filters are first-order RC, before the sampler. */
export interface AnalogPath {
  rate: number;
  lowpassHz?: number;
  highpassHz?: number;
}

/** The sound card's filter: a Kaiser-windowed sinc, flat to 0.42 of the rate and 95 dB down from half the rate. */
const HALF_WIDTH = 40;
const CUTOFF = 0.46;
const KAISER_BETA = 9.6;
/** Edge positions between two samples. Interpolating between them errs by less than −110 dB. */
const PHASES = 512;
/** Each pole that is taken out of the response makes it one sample longer. */
const TAPS = 2 * HALF_WIDTH + 3;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-16 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** The anti-alias filter's response to a unit step, at `PHASES` points a sample. */
function stepResponse(): Float64Array {
  const response = new Float64Array((TAPS + 1) * PHASES + 1);
  for (let i = 1; i < response.length; i++) {
    const t = (i - 0.5) / PHASES - HALF_WIDTH;
    const window = t < HALF_WIDTH ? besselI0(KAISER_BETA * Math.sqrt(1 - (t / HALF_WIDTH) ** 2)) : 0;
    response[i] = response[i - 1] + (window * Math.sin(2 * Math.PI * CUTOFF * t)) / t;
  }
  return response.map((value) => value / response[response.length - 1]);
}

/** An RC low-pass in continuous time, exact for an input that is straight between its points. */
function throughRc(input: Float64Array, pole: number): Float64Array {
  const exponent = Math.log(pole) / PHASES;
  const keep = Math.exp(exponent);
  const mean = Math.expm1(exponent) / exponent;
  const output = new Float64Array(input.length);
  for (let i = 1; i < input.length; i++)
    output[i] = keep * output[i - 1] + (1 - mean) * input[i] + (mean - keep) * input[i - 1];
  return output;
}

/**
 * The path's step response never ends, but after the sinc it is only a sum of exponentials. Taking each pole out
 * leaves a short kernel, and a one-pole recursion on the output samples puts the tail back exactly.
 */
function design({ rate, lowpassHz, highpassHz }: AnalogPath): { kernel: Float64Array; poles: [number, number] } {
  const poleOf = (hz: number): number => Math.max(1e-300, Math.exp((-2 * Math.PI * hz) / rate));
  const poles: [number, number] = [highpassHz ? poleOf(highpassHz) : 1, lowpassHz ? poleOf(lowpassHz) : 0];
  const response = lowpassHz ? throughRc(stepResponse(), poles[1]) : stepResponse();
  if (highpassHz) for (const [i, slow] of throughRc(response, poles[0]).entries()) response[i] -= slow;
  for (const pole of poles)
    for (let i = response.length - 1; i >= PHASES; i--) response[i] -= pole * response[i - PHASES];
  const kernel = new Float64Array((PHASES + 2) * TAPS);
  for (let phase = 0; phase <= PHASES; phase++) {
    for (let tap = 0; tap < TAPS; tap++) kernel[phase * TAPS + tap] = response[tap * PHASES + phase];
  }
  return { kernel, poles };
}

/** Adds a step of `height` at `position`, in samples, whose kernel starts `HALF_WIDTH` samples before it. */
function addEdge(pending: Float64Array, kernel: Float64Array, position: number, height: number): void {
  const first = Math.ceil(position);
  const phase = (first - position) * PHASES;
  const row = Math.floor(phase) * TAPS;
  const later = height * (phase - Math.floor(phase));
  const earlier = height - later;
  for (let tap = 0; tap < TAPS; tap++)
    pending[first + tap] += earlier * kernel[row + tap] + later * kernel[row + TAPS + tap];
}

/** Samples a staircase from its true edge times, without aliasing. It goes on for ever, holding the last level. */
export function* bandLimit(runs: Iterable<Steps>, path: AnalogPath): Generator<Float32Array> {
  const { kernel, poles } = design(path);
  const pending = new Float64Array(BLOCK_SAMPLES + TAPS + 1);
  let flushed = 0;
  let level: number | undefined;
  let settledLevel = 0;
  let [slow, fast] = [0, 0];

  const flush = (): Float32Array => {
    const samples = new Float32Array(BLOCK_SAMPLES);
    for (let i = 0; i < BLOCK_SAMPLES; i++) {
      slow = poles[0] * slow + pending[i];
      fast = poles[1] * fast + slow;
      samples[i] = settledLevel + fast;
    }
    pending.copyWithin(0, BLOCK_SAMPLES).fill(0, TAPS + 1);
    flushed += BLOCK_SAMPLES;
    // The kernel is centred, so its delay comes off the front.
    return flushed === BLOCK_SAMPLES ? samples.subarray(HALF_WIDTH) : samples;
  };

  for (const { startSeconds, stepSeconds, levels } of runs) {
    if (level === undefined) {
      // The first level has been there long enough for both capacitors to settle.
      level = levels[0];
      settledLevel = path.highpassHz ? 0 : level;
    }
    for (let i = 0; i < levels.length; i++) {
      if (levels[i] === level) continue;
      const position = (startSeconds + i * stepSeconds) * path.rate;
      while (position >= flushed + BLOCK_SAMPLES) yield flush();
      addEdge(pending, kernel, position - flushed, levels[i] - level);
      level = levels[i];
    }
  }
  for (;;) yield flush();
}
