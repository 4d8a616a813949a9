// One song's notes in; what a person would write for it out: a few short formulas, a regular rhythm and repeats.

import { mainSong } from '../compare/main-song.js';
import { noteLikeness } from '../compare/similarity.js';
import { memoized } from '../memo.js';
import { cropNote, lengthOf, type Note, type Span, timeOf, valueAt } from '../pitch-track.js';
import { largest, mean, median, smallest, sum } from '../statistics.js';
import { dbToAmplitude } from '../units.js';
import { fitCurve, worstError } from './formula.js';
import { groupNotes, type Kind } from './kinds.js';
import { boardFor, type FittedSong, writeSong } from './song-text.js';
import { define, type FittedNote, levelOf, samplesOf } from './voices.js';

export const MOST_SIMPLE_LINES = 50;
const MOST_KINDS = 6;
const MOST_RESTS = 6;
const MOST_NOTES = 80;
/** As tables of four bytes a tick, these leave a PIC32MX250's 128 KB of flash room for a program. */
const MOST_TABLE_TICKS = 29_000;
/** A note this far under the song's loudest is left out. */
const FAINTEST = dbToAmplitude(-24);
/** Rests this close, as a share of the time from note to note, are one rest. */
const SAME_BEAT = 0.15;

const SHORTEST_REST_SECONDS = 0.002;

/** The typical note, with each pitch the median of those of the members that are most like it. */
function averaged({ members, typical }: Kind): Note {
  const alike = members.filter((note) => noteLikeness(typical, note) > 0.8);
  const { length } = typical.pitchHz;
  const pitchHz = typical.pitchHz.map((_, i) => median(alike.map((note) => valueAt(note.pitchHz, i / (length - 1)))));
  return { ...typical, pitchHz };
}

/** Puts the mean of its group in place of each rest. Groups of like rests merge until they are few and far apart. */
function regularRests(rests: number[], beat: number): number[] {
  const groups = rests.toSorted((a, b) => a - b).map((rest) => [rest]);
  while (groups.length > 1) {
    const means = groups.map(mean);
    const apart = means.slice(1).map((next, i) => (next - means[i]) / (beat + next));
    const closest = apart.indexOf(smallest(apart));
    if (apart[closest] > SAME_BEAT && groups.length <= MOST_RESTS) break;
    groups.splice(closest, 2, [...groups[closest], ...groups[closest + 1]]);
  }
  return rests.map((rest) => 10 * Math.round(mean(groups.find((group) => group.includes(rest)) as number[]) / 10));
}

/** The song that is written, and the stretch of the recording that it stands for. */
export function fitSimpleSong(
  heard: Note[],
  boardName: string | undefined,
  originOf: (span: Span) => string,
): FittedSong & Span {
  const board = boardFor(heard, boardName);
  const { rate } = board;
  const song = mainSong(heard);
  const least = FAINTEST * largest(song.map((note) => note.peak));
  const notes = song.filter((note) => note.peak > least).slice(0, MOST_NOTES);

  const definitionOf = memoized((kind: Kind): FittedNote => {
    const untilNext = kind.members.map(
      (each) => (notes[notes.indexOf(each) + 1]?.startSeconds ?? Infinity) - each.startSeconds,
    );
    const whole = averaged(kind);
    const [note = whole] = cropNote(whole, (_, i) => timeOf(whole, i) - whole.startSeconds <= median(untilNext));
    return { ...define(note, note.startSeconds * rate, rate, fitCurve), level: mean(kind.members.map(levelOf)) };
  });
  // A steady note needs no table.
  const tableTicks = (kinds: Kind[]): number =>
    sum(kinds.map(definitionOf).map(({ formula, ticks }) => (formula.description === 'constant' ? 0 : ticks)));
  const kinds = groupNotes(notes, (each) => each.length <= MOST_KINDS && tableTicks(each) <= MOST_TABLE_TICKS);
  const played = notes.flatMap((note) => {
    const kind = kinds.find(({ members }) => members.includes(note));
    return kind ? [{ note, definition: definitionOf(kind) }] : [];
  });
  for (const { note, definition } of played) {
    const { formula, ticks } = definition;
    const worst = worstError(samplesOf(note, note.startSeconds * rate, rate), (x) =>
      formula.at((x * ticks) / rate / lengthOf(note)),
    );
    definition.errorCents = Math.max(definition.errorCents, worst);
  }

  for (let count = played.length; ; count--) {
    const kept = played.slice(0, count);
    const gaps = kept
      .slice(1)
      .map(({ note }, i) => (note.startSeconds - kept[i].note.startSeconds) * rate - kept[i].definition.ticks);
    const rests = regularRests(gaps, median(kept.map(({ definition }) => definition.ticks)));
    // The last note takes the rest that followed it before, so that it closes its repeat.
    const twin = kept.findLastIndex(({ definition }, i) => i < count - 1 && definition === kept[count - 1].definition);
    const items = kept.flatMap(({ definition }, i) => {
      const rest = rests[i] ?? rests[twin];
      return rest > SHORTEST_REST_SECONDS * rate ? [definition, rest] : [definition];
    });
    const span = { startSeconds: kept[0].note.startSeconds, endSeconds: kept[count - 1].note.endSeconds };
    const written = writeSong(items, board, originOf(span));
    if (written.text.split('\n').length <= MOST_SIMPLE_LINES) return { ...written, ...span };
  }
}
