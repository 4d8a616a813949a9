// The located notes in; each one's power outside the tone, and the flatness of its crests (by kurtosis), out.

import { measureLevels } from '../../analysis/levels.js';
import type { ToneBlock } from '../../analysis/tone.js';
import { memoized } from '../../memo.js';
import { lengthOf } from '../../pitch-track.js';
import { sliceSignal } from '../../signal.js';
import { largest, mean, quantile, sum } from '../../statistics.js';
import type { Evidence } from './evidence.js';
import { followHeard, type PlayedNote } from './played-note.js';

/** What the shape of a note's wave says, apart from its pitch and its level. Three faults share it. */
export interface Distortion {
  note: PlayedNote;
  /**
   * The share of the power that is neither the tone nor noise, beyond the reference's own: at the top, and on
   * the ramps.
   */
  top: number;
  ramps: number;
  /** The most of that share that the DAC's own staircase can make, where no filter removes its images. */
  staircase: number;
  /** How much flatter the crests are than the reference's, as a fall in kurtosis. A square wave has 0.5. */
  flatness: number;
}

/** Assumed for a baseline, whose board is unknown. */
const SLOWEST_TICK_RATE = 40_000;
const IMPURE_REFERENCE = 0.15;
const SINE_KURTOSIS = 1.5;
const QUARTER_RATE_GUARD_HZ = 300;
const [NOISE_BLOCK_SECONDS, MOST_NOISE_BLOCKS] = [0.002, 30_000];
/** How far to either side of the song to look for quiet. */
const NOISE_REACH_SECONDS = 0.3;

/** The power of the quietest moments in and around the song; 0 if it never pauses. */
function noisePower({ capture, played }: Evidence): number {
  const size = Math.max(16, Math.round(NOISE_BLOCK_SECONDS * capture.rate));
  const powers: number[] = [];
  const from = Math.max(0, Math.round((played[0].startSeconds - NOISE_REACH_SECONDS) * capture.rate));
  const to = Math.min(capture.length, (played[played.length - 1].endSeconds + NOISE_REACH_SECONDS) * capture.rate);
  const step = Math.max(size, Math.floor((to - from) / MOST_NOISE_BLOCKS));
  for (let start = from; start + size <= to; start += step) {
    powers.push(measureLevels(sliceSignal(capture, start, start + size)).variance);
  }
  const quiet = quantile(powers, 0.05);
  return quiet < 0.1 * quantile(powers, 0.95) ? 1.4 * quiet : 0;
}

function impurity(blocks: ToneBlock[], noise: number): number {
  return sum(blocks.map((block) => block.residual - noise)) / sum(blocks.map((block) => block.power));
}

export const distortionsOf = memoized((evidence: Evidence): Distortion[] => {
  const noise = evidence.played.length > 0 ? noisePower(evidence) : 0;
  return evidence.played.map((note) => measure(evidence, note, noise));
});

function measure(
  { capture, detections, reference, tolerances }: Evidence,
  note: PlayedNote,
  noise: number,
): Distortion {
  const { shape } = note;
  const heard = note.blocks();
  const topPower = largest(shape.blocks.map((block) => block.power));
  const between = (blocks: ToneBlock[], low: number, high: number): ToneBlock[] =>
    blocks.filter((_, k) => {
      const level = Math.sqrt(shape.blocks[k].power / topPower);
      return shape.usable[k] && level > low && level <= high && shape.blocks[k].seconds < lengthOf(note);
    });
  const [heardTop, modelTop] = [between(heard, 0.85, 1), between(shape.blocks, 0.85, 1)];
  let top = impurity(heardTop, noise) - impurity(modelTop, 0);
  // A song whose own codes wrap gives no measure of what is too much.
  if (impurity(modelTop, 0) > IMPURE_REFERENCE) return { note, top: 0, ramps: 0, staircase: 0, flatness: 0 };
  let crests = heardTop;
  if (top > 0.01) {
    // A pure tone at another pitch is not distortion.
    const blocks = followHeard(capture, detections, note);
    const loud =
      0.5 *
      quantile(
        blocks.map((block) => block.power),
        0.75,
      );
    const asHeard = blocks.filter((block) => block.power > loud);
    if (impurity(asHeard, noise) < top) [top, crests] = [impurity(asHeard, noise), asHeard];
  }
  const ramps = tolerances.anyEnvelope
    ? Number.NaN
    : impurity(between(heard, 0.15, 0.5), noise) - impurity(between(shape.blocks, 0.15, 0.5), 0);
  // Near a quarter of the sample rate the samples meet only a few phases of the wave, and the kurtosis is chance.
  const kurtosis = (blocks: ToneBlock[], rate: number): number =>
    mean(
      blocks
        .filter((block) => Math.abs(block.pitchHz - rate / 4) > QUARTER_RATE_GUARD_HZ)
        .map((block) => block.kurtosis),
    );
  const tickRate = reference.isRecording ? SLOWEST_TICK_RATE : reference.signal.rate;
  const staircase = mean(modelTop.map((block) => ((Math.PI * block.pitchHz) / tickRate) ** 2 / 3));
  return {
    note,
    top,
    ramps,
    staircase,
    flatness: (kurtosis(modelTop, reference.signal.rate) || SINE_KURTOSIS) - kurtosis(crests, capture.rate),
  };
}
