// The located notes in; each one's attack and decay as they were played, whatever the song's own are, out.

import { measureRamps } from '../../analysis/ramps.js';
import { memoized } from '../../memo.js';
import { lengthOf } from '../../pitch-track.js';
import { groupBy, largest, median } from '../../statistics.js';
import type { Evidence } from './evidence.js';
import { followHeard, type PlayedNote } from './played-note.js';

export interface Edge {
  seconds: number;
  /** The outermost block's level as a share of the top, and how far inside the note its centre is. */
  outerLevel: number;
  outerSeconds: number;
}

export const edgesOf = memoized(({ capture, detections }: Evidence) =>
  memoized((note: PlayedNote): Record<'attack' | 'decay', Edge> => {
    const blocks = followHeard(capture, detections, note);
    const levels = blocks.map((block) => block.amplitude);
    const { attackSeconds, decaySeconds } = measureRamps(
      blocks.map((block) => block.seconds),
      levels,
    );
    const [half, last] = [levels.length >> 1, levels.length - 1];
    return {
      attack: {
        seconds: attackSeconds,
        outerLevel: levels[0] / largest(levels.slice(0, half)),
        outerSeconds: blocks[0].seconds,
      },
      decay: {
        seconds: decaySeconds,
        outerLevel: levels[last] / largest(levels.slice(half)),
        outerSeconds: lengthOf(note) - blocks[last].seconds,
      },
    };
  }),
);

/** Ramps within this factor of each other are given as one. */
const SAME_RAMP = 1.25;

/** As in "swoop ×4, chirp ×3; ramps 5 ms". A rough recording shows no ramps, and nor does a torn wave. */
export function describeHeard(evidence: Evidence, isTorn: boolean): string {
  const { played, recording } = evidence;
  const notes = groupBy(played, (note) => note.shape.name)
    .map((kind) => `${kind[0].shape.name} ×${kind.length}`)
    .join(', ');
  if (recording.isRough || isTorn) return notes;
  const [attack, decay] = (['attack', 'decay'] as const).map(
    (ramp) => 1000 * median(played.map((note) => edgesOf(evidence)(note)[ramp].seconds)),
  );
  const isOne = Math.max(attack, decay) < Math.max(1, SAME_RAMP * Math.min(attack, decay));
  return `${notes}; ${isOne ? `ramps ${Math.round((attack + decay) / 2)} ms` : `attack ${Math.round(attack)} ms, decay ${Math.round(decay)} ms`}`;
}
