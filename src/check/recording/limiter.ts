// A clean recording's notes in; whether a limiter has bent their attacks out.
// It acts on the first loud notes and has turned down by the later ones, so that repeats of one note differ.

import { groupBy, mean, median } from '../../statistics.js';
import { CLEAN_SHARE } from '../locate/hypotheses.js';
import type { PlayedNote } from '../measure/played-note.js';
import { kindOf } from '../reference.js';

/** As a share of the peak. Noise and codecs leave repeats within half of this. */
const UNLIKE = 0.07;
/** A note that is this loud from its first moment has no attack at all, which is the firmware's doing. */
const CLICK = 0.5;

/** How far a note's attack lies over the song's. NaN where it has none to speak of. */
function attackExcess({ levels, shape }: PlayedNote): number {
  const attack = levels().filter(({ seconds }) => seconds < shape.ramps.attackSeconds);
  if (attack.length < 4 || attack[0].heard > CLICK) return Number.NaN;
  return mean(attack.map(({ heard, expected }) => heard - expected));
}

export function isLimited(played: PlayedNote[]): boolean {
  const followed = played.filter((note) => note.ownStretch !== undefined && note.hypothesis.share > CLEAN_SHARE);
  return groupBy(followed, (note) => kindOf(note.shape)).some((kind) => {
    const first = attackExcess(kind[0]);
    const later = first > UNLIKE ? kind.slice(1).map(attackExcess) : [];
    return !later.some(Number.isNaN) && first - median(later) > UNLIKE;
  });
}
