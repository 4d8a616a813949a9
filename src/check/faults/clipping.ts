import { median } from '../../statistics.js';
import { type Distortion, distortionsOf } from '../measure/distortion.js';
import type { PlayedNote } from '../measure/played-note.js';
import type { Diagnosis, Fault } from './fault.js';

/** A sine that is overdriven 1.1 times has its kurtosis lowered by this much. */
const LEAST_FLATNESS = 0.045;
/** Even a square wave has only a fifth of its power outside the fundamental. */
const MOST_DISTORTION = 0.22;

export function isClipped({ flatness, top: whole, staircase }: Distortion): boolean {
  const top = whole - staircase;
  // Clipping lowers the kurtosis by several times the distortion that it adds. Wrapping does not.
  return flatness > LEAST_FLATNESS && top < MOST_DISTORTION && flatness > 1.5 * top;
}

/** The foot of the attack is still whole, so its slope shows where the top would have been. */
function overdrive({ levels }: PlayedNote): number {
  const crest = Math.PI / 4;
  return (
    median(
      levels()
        .filter(({ heard, expected }) => heard > 0.25 && heard < crest && expected > 0)
        .map(({ heard, expected }) => heard / expected),
    ) / crest
  );
}

export const clipping: Fault = {
  code: 'clipping',
  needsClean: true,
  hides: ['envelope'],
  find(evidence): Diagnosis | undefined {
    const spans = distortionsOf(evidence)
      .filter(isClipped)
      .map(({ note }) => note);
    if (spans.length === 0) return undefined;
    const times = median(spans.map(overdrive));
    const size = times > 1.8 ? `, about ${Math.round(times)} times` : '';
    return {
      spans,
      message: `the crests are cut flat: the recorder's input is overdriven${size}. The firmware may be fine. Turn the input gain down and record again.`,
    };
  },
};
