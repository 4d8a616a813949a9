// A song's notes in; a few kinds of note out, by agglomerative clustering on their likeness.

import { noteLikeness } from '../compare/similarity.js';
import { memoized } from '../memo.js';
import { lengthOf, type Note } from '../pitch-track.js';
import { cheapest, mean, sum } from '../statistics.js';

export interface Kind {
  members: Note[];
  /** The member that is most like the rest. */
  typical: Note;
}

/** Notes this alike are one kind, however few kinds there are. */
const SAME_KIND = 0.62;
/** A kind this unlike its nearest is left out, where it has to go, and not played as that. */
const UNLIKE = 0.25;

function weightOf(notes: Note[]): number {
  return sum(notes.map((note) => lengthOf(note) * mean(note.amplitude)));
}

/** How alike two notes are, allowing that the longer may be the shorter with an echo after it. */
function kinship(a: Note, b: Note): number {
  const [short, long] = lengthOf(a) < lengthOf(b) ? [a, b] : [b, a];
  const share = lengthOf(short) / lengthOf(long);
  const opening = {
    ...long,
    endSeconds: long.startSeconds + lengthOf(short),
    pitchHz: long.pitchHz.subarray(0, Math.ceil(share * long.pitchHz.length)),
  };
  return Math.max(noteLikeness(a, b), share ** 0.3 * noteLikeness(short, opening));
}

/** Merges kinds until no two are alike and `isFewEnough` holds. */
export function groupNotes(notes: Note[], isFewEnough: (kinds: Kind[]) => boolean): Kind[] {
  const rowOf = memoized((a: Note) => memoized((b: Note) => kinship(a, b)));
  const between = (a: Note[], b: Note[]): number => mean(a.flatMap((one) => b.map(rowOf(one))));
  const kindOf = (members: Note[]): Kind => ({
    members,
    typical: cheapest(members, (note) => -between([note], members) * note.peak ** 0.1),
  });
  const nearness = memoized((a: Kind) => memoized((b: Kind) => between(a.members, b.members)));
  let kinds = notes.map((note) => kindOf([note]));
  while (kinds.length > 1) {
    const pairs = kinds.map((own) => {
      const other = cheapest(kinds, (each) => (each === own ? 1 : -nearness(own)(each)));
      return { own, other, likeness: nearness(own)(other) };
    });
    const closest = cheapest(pairs, ({ likeness }) => -likeness);
    if (closest.likeness < SAME_KIND && isFewEnough(kinds)) break;
    // Once the true repeats are merged, the kind goes whose loss is heard least.
    const { own, other, likeness } =
      closest.likeness >= SAME_KIND
        ? closest
        : cheapest(pairs, (pair) => weightOf(pair.own.members) * (1 - pair.likeness));
    const merged = likeness < UNLIKE ? other : kindOf([...other.members, ...own.members]);
    kinds = [
      ...kinds.filter((kind) => kind !== own && kind !== other),
      likeness < SAME_KIND ? { ...merged, typical: other.typical } : merged,
    ];
  }
  return kinds;
}
