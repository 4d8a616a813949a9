// Detected notes and the song's notes in; each note's fate out: played, replaced, missing or extra.
// It is sequence alignment by beam search, over the hypotheses of how each note was played.

import { memoized } from '../../memo.js';
import type { Note } from '../../pitch-track.js';
import { cheapest, largest } from '../../statistics.js';
import { cents } from '../../units.js';
import { type ExpectedNote, endOf, type Reference, type Shape } from '../reference.js';
import { type Detections, misfitOf, probesOf } from './detections.js';
import { type CostedHypothesis, edgeSlack, hypothesesFor } from './hypotheses.js';

/** One step of the best account of a capture. */
export type Step =
  | { kind: 'played'; expected: ExpectedNote; hypothesis: CostedHypothesis }
  | { kind: 'replaced'; expected: ExpectedNote; hypothesis: CostedHypothesis; by: Shape }
  | { kind: 'missing'; expected: ExpectedNote; startSeconds: number }
  | { kind: 'extra'; startSeconds: number; endSeconds: number; peak: number; like?: Shape };

/** An account of the capture up to `cursor`. */
interface Path {
  cost: number;
  cursor: number;
  /** Where the last placed note ends in the song, and how it was stretched. */
  last?: { songSeconds: number; stretch: number };
  /** The length of the notes skipped since then. */
  skipped: number;
  step?: Step;
  before?: Path;
}

const COST = { missing: 0.9, replaced: 0.3, extra: 0.7, bordering: 0.5, wrongGap: 0.28, unseenEnd: 0.3 };
const RECOGNISED_MISFIT = 0.2;
const AUDIBLE_LEAP_CENTS = 150;
const BEAM_WIDTH = 48;
const BEAM_COST = 3;
const MOST_EXTRAS_IN_A_ROW = 6;
const MOST_SHAPES_TRIED = 24;
/** Less than this much of a heard note, left over past a cursor, is only the blur of its end. */
const LEFTOVER_SECONDS = 0.009;
/** Fingers leave pauses up to about this long within one performance. */
const HAND_PAUSE_SECONDS = 1.5;

/** Finds the song in a capture and accounts for every note, by a beam search over the ways that each can go wrong. */
export function alignSong(
  detections: Detections,
  reference: Reference,
  expected: ExpectedNote[],
  anyGaps: boolean,
): Step[] {
  const { notes } = detections;
  const shapes = [...new Set(expected.map((note) => note.shape))].slice(0, MOST_SHAPES_TRIED);
  const loudest = largest(expected.map((note) => note.shape.peak));
  const lastCue = reference.cues[reference.cues.length - 1];
  const rests = expected.map(
    (note, i) => (expected[i + 1]?.startSeconds ?? lastCue.startSeconds + lastCue.seconds) - endOf(note),
  );
  const longestPause = Math.max(anyGaps ? HAND_PAUSE_SECONDS : 0, 1.5 * largest(rests) + 0.05);

  /** The song's note that sounds from a time, if one does. */
  const recognised = new Map<number, { by: Shape; hypothesis: CostedHypothesis } | undefined>();
  const recognise = (start: number): { by: Shape; hypothesis: CostedHypothesis } | undefined => {
    if (!recognised.has(start)) {
      const fits = shapes.flatMap((by) => {
        const hypothesis = { startSeconds: start, endSeconds: start + by.seconds, pace: 1, lowered: 1 };
        const { misfit } = misfitOf(detections, by, hypothesis);
        return misfit < RECOGNISED_MISFIT
          ? [{ by, hypothesis: { ...hypothesis, misfit, cost: misfit, endsAtEdge: true } }]
          : [];
      });
      recognised.set(
        start,
        cheapest(fits, (fit) => fit.hypothesis.misfit),
      );
    }
    return recognised.get(start);
  };
  const hypothesised = memoized((_shape: Shape) => new Map<number, CostedHypothesis[]>());
  const hypothesesAt = (shape: Shape, start: number): CostedHypothesis[] => {
    const hypotheses = hypothesised(shape).get(start) ?? hypothesesFor(detections, shape, start);
    hypothesised(shape).set(start, hypotheses);
    return hypotheses;
  };
  const nextSound = (cursor: number): { note: Note; start: number } | undefined => {
    const note = notes[detections.indexFrom(cursor + LEFTOVER_SECONDS)];
    return note && { note, start: note.startSeconds > cursor - LEFTOVER_SECONDS ? note.startSeconds : cursor };
  };
  const extraAt = (note: Note, startSeconds: number): Step & { kind: 'extra' } => {
    const match = recognise(startSeconds);
    return {
      kind: 'extra',
      startSeconds,
      endSeconds: match?.hypothesis.endSeconds ?? note.endSeconds,
      peak: note.peak,
      like: match?.by,
    };
  };
  /** Other sounds in a long take are free. Those that run into the song, or carry it on, are not. */
  const borders = (start: number, pause: number): boolean =>
    pause < 2 * LEFTOVER_SECONDS || (pause < longestPause && recognise(start) !== undefined);

  const starts: Path[] = [];
  notes.forEach((note, i) => {
    const previous = notes[i - 1];
    const follows = previous && borders(previous.startSeconds, note.startSeconds - previous.endSeconds);
    const lead = follows
      ? {
          cost: starts[i - 1].cost + COST.bordering,
          before: starts[i - 1],
          step: extraAt(previous, previous.startSeconds),
        }
      : { cost: 0 };
    starts.push({ ...lead, cursor: note.startSeconds, skipped: 0 });
  });

  function* advance(path: Path, note: ExpectedNote, next: ExpectedNote | undefined): Generator<Path> {
    const { shape } = note;
    const { cursor, last, skipped } = path;
    const gap = last && !anyGaps ? note.startSeconds - last.songSeconds : undefined;
    const place = (step: Step, hypothesis: CostedHypothesis, cost: number): Path => {
      const gaps =
        gap === undefined ? [] : [gap, gap - skipped].flatMap((seconds) => [seconds, seconds * (last?.stretch ?? 1)]);
      const gapError = Math.min(
        ...gaps.map((seconds) => Math.abs(hypothesis.startSeconds - cursor - seconds) - 0.015 * seconds),
      );
      const gapCost =
        gaps.length > 0 && gapError > 2 * edgeSlack(shape) ? COST.wrongGap + Math.min(0.8, gapError / 3) : 0;
      const placed = { songSeconds: endOf(note), stretch: hypothesis.lowered };
      return {
        cost: path.cost + cost + gapCost,
        cursor: hypothesis.endSeconds,
        last: placed,
        skipped: 0,
        step,
        before: path,
      };
    };
    const missing = { kind: 'missing', expected: note, startSeconds: cursor + (gap ?? 0) } as const;
    yield { ...path, cost: path.cost + COST.missing, skipped: skipped + shape.seconds, step: missing, before: path };

    const sound = nextSound(cursor);
    const due = cursor + (gap ?? 0) * (last?.stretch ?? 1);
    // A very faint or short note may pass the note finder by. It is put where it is due, and measured there.
    if (last && (shape.peak < 0.3 * loudest || shape.seconds < 3 * edgeSlack(shape))) {
      const hypothesis = {
        startSeconds: due,
        endSeconds: due + shape.seconds * last.stretch,
        pace: last.stretch,
        lowered: last.stretch,
        cost: 0,
        misfit: 0,
        endsAtEdge: false,
      };
      yield place({ kind: 'played', expected: note, hypothesis }, hypothesis, 0.05);
    }
    if (!sound) return;
    const shouldEnd = hasAudibleEnd(note, next);
    // A note that opens above the capture's band is first heard some way in.
    const unheard = shape.usable[0] ? 0 : (probesOf(shape)[0]?.seconds ?? 0);
    const isDue = gap !== undefined && (unheard > 0 || (sound.start === cursor && gap > 0));
    for (const start of new Set([sound.start, isDue ? due : sound.start - unheard])) {
      for (const hypothesis of hypothesesAt(shape, start)) {
        yield place(
          { kind: 'played', expected: note, hypothesis },
          hypothesis,
          hypothesis.cost + (shouldEnd && !hypothesis.endsAtEdge ? COST.unseenEnd : 0),
        );
      }
    }
    const other = recognise(sound.start);
    if (other && other.by.name !== shape.name)
      yield place({ kind: 'replaced', expected: note, ...other }, other.hypothesis, COST.replaced);
  }

  const withExtra = (path: Path, cost: number): Path | undefined => {
    const sound = nextSound(path.cursor);
    const step = sound && extraAt(sound.note, sound.start);
    return step && { ...path, cost: path.cost + cost, cursor: step.endSeconds, last: undefined, step, before: path };
  };
  function* withExtras(path: Path): Generator<Path> {
    for (let next: Path | undefined = path, count = 0; next && count <= MOST_EXTRAS_IN_A_ROW; count++) {
      yield next;
      next = withExtra(next, COST.extra);
    }
  }

  let beam = starts;
  expected.forEach((note, i) => {
    const paths = i === 0 ? beam : prune(beam.flatMap((path) => [...withExtras(path)]));
    beam = prune(paths.flatMap((path) => [...advance(path, note, expected[i + 1])]));
  });
  const finished = beam.map((path) => {
    let longest = path;
    for (
      let sound = nextSound(longest.cursor);
      sound && borders(sound.start, sound.start - longest.cursor);
      sound = nextSound(longest.cursor)
    ) {
      longest = withExtra(longest, COST.bordering) as Path;
    }
    return longest;
  });
  const steps: Step[] = [];
  for (let path: Path | undefined = cheapest(finished, (candidate) => candidate.cost); path?.step; path = path.before)
    steps.push(path.step);
  return steps.reverse();
}

/** Whether a rest, a dip or a jump in pitch should mark where a note ends. */
function hasAudibleEnd(note: ExpectedNote, next: ExpectedNote | undefined): boolean {
  const { shape } = note;
  if (!next) return shape.usable[shape.usable.length - 1];
  const quiet = Math.max(next.startSeconds - endOf(note), 2 * shape.ramps.decaySeconds);
  const leap = Math.abs(cents(next.shape.pitchHz(0), shape.pitchHz(shape.seconds)));
  return shape.usable[shape.usable.length - 1] && (quiet > 2 * edgeSlack(shape) || leap > AUDIBLE_LEAP_CENTS);
}

/** Keeps the cheapest path to each millisecond, and of those the cheapest few. Ties go to the earliest. */
function prune(paths: Path[]): Path[] {
  const kept = new Map<number, Path>();
  const sorted = paths.sort((a, b) => a.cost - b.cost || a.cursor - b.cursor);
  for (const path of sorted) {
    if (kept.size === BEAM_WIDTH || path.cost > sorted[0].cost + BEAM_COST) break;
    const key = Math.round(path.cursor * 1000);
    if (!kept.has(key)) kept.set(key, path);
  }
  return [...kept.values()];
}
