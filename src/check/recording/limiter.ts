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

export function isLimited(played: PlayedNote[]): boolean {
  const followed = played.filter((note) => note.ownStretch !== undefined && note.hypothesis.share > CLEAN_SHARE);
  return groupBy(followed, (note) => kindOf(note.shape)).some((kind) => {
    const attacks = kind.map(({ levels, shape }) =>
      levels().filter(({ seconds }) => seconds < shape.ramps.attackSeconds),
    );
    if (attacks.some((attack) => attack.length < 4 || attack[0].heard > CLICK)) return false;
    const [first, ...later] = attacks.map((attack) => mean(attack.map(({ heard, expected }) => heard - expected)));
    return first > UNLIKE && later.length > 0 && first - median(later) > UNLIKE;
  });
}
