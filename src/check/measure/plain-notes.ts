// Steps from note to note through the parts of a capture that hold only the song's notes, cleanly played, and quiet.
// That needs no search, and most of a healthy board's capture is like it. Whatever else it meets, it leaves to be searched.

import { blockPowers } from '../../analysis/levels.js';
import type { Span } from '../../pitch-track.js';
import { type Signal, secondsOf } from '../../signal.js';
import { quantile, smallest } from '../../statistics.js';
import { dbToPower } from '../../units.js';
import { type CoherentFit, endOfFit, fitCoherently, NARROW_SEARCH, SURE } from './coherent-fit.js';
import { STEADY_RIPPLE } from './multipath.js';
import type { Shape } from './shape.js';

const BLOCK_SECONDS = 0.002;
/** The song's power is that of the loudest tenth of the blocks. Where it sounds less often, nothing counts as quiet. */
const LOUD_SHARE = 0.9;
/** Quiet lies this far under that. A plain note stands this far over it, so that no sound as loud as one is stepped over. */
const [QUIET, CLEAR_OF_QUIET] = [dbToPower(-28), dbToPower(12)];
/** A note has ended where its power dips this far. Without that, a long tone could pass for two short ones. */
const DIP = dbToPower(-6);
/** A search takes in this much on either side, since it judges a sound by the background and the notes around it. */
const CONTEXT_SECONDS = 4;

/** The plain notes, and the spans between them that are left to be searched. Both are in order. */
export function plainNotes(capture: Signal, kinds: Shape[]): { fits: CoherentFit[]; unsearched: Span[] } {
  const blockSamples = Math.ceil(BLOCK_SECONDS * capture.rate);
  const blockSeconds = blockSamples / capture.rate;
  const powers = blockPowers(capture, blockSamples);
  const quiet = QUIET * quantile(powers, LOUD_SHARE);
  /** The first block from this one on that is sound, or that is quiet. */
  const next = (from: number, isSound: boolean): number => {
    let block = from;
    while (block < powers.length && powers[block] > quiet !== isSound) block++;
    return block;
  };
  const plainOrNone = (fit: CoherentFit | undefined, onset: number): CoherentFit | undefined => {
    if (!fit || fit.coherence < SURE || fit.ripple > STEADY_RIPPLE) return undefined;
    const [power, end] = [fit.level ** 2 / 2, Math.floor(endOfFit(fit) / blockSeconds)];
    const coversOnset = fit.startSeconds < (onset + 1) * blockSeconds && end > onset;
    const hasEnded = smallest(powers.subarray(end - 1, end + 2)) < DIP * power;
    return coversOnset && hasEnded && power > CLEAR_OF_QUIET * quiet ? fit : undefined;
  };

  /** What followed each kind last time, and after what pause. It is tried first, at the speed of the note before. */
  const followers = new Map<Shape, { shape: Shape; pause: number }>();
  const noteAt = (onset: number, last?: CoherentFit): CoherentFit | undefined => {
    const seed = { startSeconds: onset * blockSeconds, stretch: 1, depth: 1 };
    const likely = last && followers.get(last.shape);
    let fit: CoherentFit | undefined;
    if (likely) {
      const due = endOfFit(last) + likely.pause;
      const startSeconds = Math.abs(due - seed.startSeconds) < 2 * blockSeconds ? due : seed.startSeconds;
      const guess = { ...seed, startSeconds, shape: likely.shape, stretch: last.stretch };
      fit = plainOrNone(fitCoherently(capture, guess, NARROW_SEARCH), onset);
    }
    for (const shape of kinds) fit ??= plainOrNone(fitCoherently(capture, { ...seed, shape }), onset);
    if (fit && last) followers.set(last.shape, { shape: fit.shape, pause: fit.startSeconds - endOfFit(last) });
    return fit;
  };

  const [fits, unsearched]: [CoherentFit[], Span[]] = [[], []];
  for (let onset = next(0, true); onset < powers.length; ) {
    const fit = noteAt(onset, fits.at(-1));
    if (fit) {
      fits.push(fit);
      onset = next(Math.ceil(endOfFit(fit) / blockSeconds), true);
      continue;
    }
    // The search runs from one plain note to the next, so it takes in any soft song in what was taken for quiet.
    while (fits.length > 0 && endOfFit(fits[fits.length - 1]) > onset * blockSeconds - CONTEXT_SECONDS) fits.pop();
    const from = fits.length > 0 ? endOfFit(fits[fits.length - 1]) : 0;
    if (unsearched.at(-1)?.startSeconds === from) unsearched.pop();
    onset = next(next(onset + Math.round(CONTEXT_SECONDS / blockSeconds), false), true);
    unsearched.push({ startSeconds: from, endSeconds: Math.min(onset * blockSeconds, secondsOf(capture)) });
  }
  return { fits, unsearched };
}
