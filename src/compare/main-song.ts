// Picks the one best song among a recording's notes. The loud notes say where the songs are, and softer ones belong
// to a song if they are like its notes or set closely among them.

import { memoized } from '../memo.js';
import { type Contour, lengthOf } from '../pitch-track.js';
import { cheapest, largest, rms, sum } from '../statistics.js';
import { dbToAmplitude } from '../units.js';
import { noteLikeness } from './similarity.js';

/** Birds rest longer than this between songs, and less within one. */
const REST_SECONDS = 1;
const LOUD = dbToAmplitude(-9);
/** A note this near to a loud one, in time and in level, is of the same phrase. */
const [PHRASE_SECONDS, PHRASE_LEVEL] = [0.08, dbToAmplitude(-20)];
const SAME_KIND = 0.6;
const MOST_COMPARED = 40;

/** A level that a click or a knock does not reach, however high its peak. */
function loudnessOf({ amplitude }: Contour): number {
  const top = amplitude.toSorted().slice(-30);
  return Math.sqrt(sum(top.map((value) => value * value)) / 30);
}

export function mainSong<C extends Contour>(notes: C[]): C[] {
  const loudness = memoized(loudnessOf);
  const least = LOUD * largest(notes.map(loudness));
  const songs: C[][] = [];
  for (const note of notes.filter((each) => loudness(each) >= least)) {
    const last = songs.at(-1);
    if (last && note.startSeconds - last[last.length - 1].endSeconds <= REST_SECONDS) last.push(note);
    else songs.push([note]);
  }
  const core = cheapest(songs, (song) => -sum(song.map((note) => lengthOf(note) * rms(note.amplitude))));
  if (!core) return [];

  const members = new Set(core);
  const gapBetween = (a: C, b: C): number => Math.max(a.startSeconds - b.endSeconds, b.startSeconds - a.endSeconds);
  // Outward from the loud notes, so that a song that swells is followed back to its softest opening.
  const walk = (order: C[]): void => {
    const recent: C[] = [];
    for (const note of order) {
      const near = recent.at(-1);
      const isPhrase =
        near &&
        gapBetween(note, near) < PHRASE_SECONDS &&
        loudness(note) > PHRASE_LEVEL * Math.max(least, loudness(near));
      const isLike = (): boolean =>
        [...recent.slice(-MOST_COMPARED), ...core.slice(0, MOST_COMPARED)].some(
          (other) => noteLikeness(note, other) > SAME_KIND,
        );
      if (isPhrase || (near && !members.has(note) && gapBetween(note, near) < REST_SECONDS && isLike()))
        members.add(note);
      if (members.has(note)) recent.push(note);
    }
  };
  walk(notes);
  walk(notes.toReversed());
  return notes.filter((note) => members.has(note));
}
