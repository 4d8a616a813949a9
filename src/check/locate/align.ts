// A capture's candidates and the song's notes in; each note's fate out: played, replaced or missing.
// It is Viterbi decoding of a hidden semi-Markov model, with a beam: the account with the highest posterior wins.

import { cheapest, largest, smallest, sum } from '../../statistics.js';
import { cents } from '../../units.js';
import { type ExpectedNote, endOf, type Shape } from '../reference.js';
import { type Detections, edgeSlack } from './detections.js';
import { type Candidate, LOG_PRIOR, NEARLY_NATURAL, type Proposer } from './hypotheses.js';
import { isTrackable, WHOLE_NOTE } from './matched-filter.js';
import { LEFTOVER_SECONDS, nameSound, onsetsFrom, unheardOpening } from './transcribe.js';

/** One step of the best account of a capture. */
export type Step =
  | { kind: 'played'; expected: ExpectedNote; hypothesis: Candidate }
  | { kind: 'replaced'; expected: ExpectedNote; hypothesis: Candidate; by: Shape }
  | { kind: 'missing'; expected: ExpectedNote; startSeconds: number }
  | { kind: 'extra'; startSeconds: number; endSeconds: number; peak: number; isFaint: boolean; like?: Shape };

export type PlayedStep = Extract<Step, { kind: 'played' }>;

/** An account of the capture up to `cursor`. */
interface Path {
  logPosterior: number;
  cursor: number;
  /** Where the last placed note ends in the song, and how it was stretched. */
  last?: { songSeconds: number; stretch: number };
  /** The length of the notes skipped since then. */
  skipped: number;
  step?: Step;
  before?: Path;
}

const AUDIBLE_LEAP_CENTS = 150;
const BEAM_WIDTH = 16;
const BEAM_NATS = 1.25 * WHOLE_NOTE;
const MOST_SOUNDS_SKIPPED = 8;
/** Paths that expect a note at nearly the same time share one search for it. */
const DUE_STEP = 0.002;
/** The scale of the prior on how wrong a wrong pause is, and the most that its size can cost. */
const PAUSE_SECONDS = 0.25;
const MOST_PAUSE_NATS = 10;

/** Finds the song in a capture and accounts for each of its notes. `shapes` may be played in the wrong place. */
export function alignSong(
  detections: Detections,
  propose: Proposer,
  expected: ExpectedNote[],
  shapes: Shape[],
  anyGaps: boolean,
): Step[] {
  function* advance(path: Path, note: ExpectedNote, next: ExpectedNote | undefined): Generator<Path> {
    const { shape } = note;
    const { cursor, last, skipped } = path;
    const gap = last && !anyGaps ? note.startSeconds - last.songSeconds : undefined;
    const missing = { kind: 'missing', expected: note, startSeconds: cursor + (gap ?? 0) } as const;
    yield {
      ...path,
      logPosterior: path.logPosterior + LOG_PRIOR.missing,
      skipped: skipped + shape.seconds,
      step: missing,
      before: path,
    };

    const logPriorOfGap = (heard: number): number => {
      // Fingers may pause for any time, but the nearer of two playings belongs to this one.
      if (gap === undefined) return heard < -2 * edgeSlack(shape) && last ? LOG_PRIOR.wrongGap : -Math.max(0, heard);
      const gaps = [gap, gap - skipped].flatMap((seconds) => [seconds, seconds * (last?.stretch ?? 1)]);
      const error = smallest(gaps.map((seconds) => Math.abs(heard - seconds) - 0.015 * seconds));
      return error > edgeSlack(shape) ? LOG_PRIOR.wrongGap - Math.min(MOST_PAUSE_NATS, error / PAUSE_SECONDS) : 0;
    };
    const place = (step: Step & { hypothesis: Candidate }, logPrior: number): Path => {
      const { startSeconds, endSeconds, lowered, logPosterior } = step.hypothesis;
      return {
        logPosterior: path.logPosterior + logPosterior + logPrior + logPriorOfGap(startSeconds - cursor),
        cursor: endSeconds,
        last: { songSeconds: endOf(note), stretch: lowered },
        skipped: 0,
        step,
        before: path,
      };
    };
    const unheardEnd = hasAudibleEnd(note, next) ? LOG_PRIOR.unheardEnd : 0;
    const played = (onset: number, mayBeFaulty: boolean, logPrior: number): Path[] =>
      propose(shape, onset, mayBeFaulty)
        .filter((hypothesis) => hypothesis.startSeconds > cursor - shape.seconds / 4)
        .map((hypothesis) =>
          place({ kind: 'played', expected: note, hypothesis }, logPrior + (hypothesis.endsAtEdge ? 0 : unheardEnd)),
        );

    const replaced = (onset: number, logPrior: number): Path[] => {
      const other = nameSound(propose, shapes, onset, false);
      if (!other || other.shape.name === shape.name) return [];
      return [
        place(
          { kind: 'replaced', expected: note, hypothesis: other.candidate, by: other.shape },
          LOG_PRIOR.replaced + logPrior,
        ),
      ];
    };

    const sounds = onsetsFrom(detections, cursor, last ? MOST_SOUNDS_SKIPPED : 1);
    // The note finder can miss or misplace a note that is short, faint or fast. It is sought where it is due, too.
    const due = cursor + (gap ?? 0) * (last?.stretch ?? 1);
    const isHeard = sounds.some(({ startSeconds }) => Math.abs(startSeconds - due) < 0.002);
    if (last && !isHeard) {
      const isExact = path.step?.kind === 'played' && path.step.hypothesis.isRecognised && path === beam[0];
      const isMidSound = gap !== undefined && detections.pitchAt(due + shape.seconds / 2) !== undefined;
      const dueOnset = isExact ? due : Math.round(due / DUE_STEP) * DUE_STEP;
      yield* played(dueOnset, isMidSound, LOG_PRIOR.otherSound);
      if (isMidSound && !propose(shape, dueOnset, false)[0].isRecognised)
        yield* replaced(dueOnset, LOG_PRIOR.otherSound);
    }
    // A repeating timer makes up the time that a slow note lost, so that the next one ends on schedule.
    if (path.step?.kind === 'played' && gap !== undefined && path.step.hypothesis.lowered > 1 + NEARLY_NATURAL) {
      const onSchedule = path.step.hypothesis.startSeconds + path.step.expected.shape.seconds + gap;
      yield* played(onSchedule, false, LOG_PRIOR.otherSound);
    }
    for (const [count, { startSeconds }] of sounds.entries()) {
      // Past a few other sounds, only a note that is still due is worth the search.
      if (count > 2 && startSeconds > due + shape.seconds && !anyGaps) return;
      const onset = startSeconds - unheardOpening(shape);
      yield* played(onset, true, count * LOG_PRIOR.otherSound);
      if (propose(shape, onset, false)[0].isRecognised && startSeconds > due - LEFTOVER_SECONDS) return;
      yield* replaced(startSeconds, count * LOG_PRIOR.otherSound);
    }
  }

  // In a song of many repeats, late starts look as good as the true one until the capture runs out. So a path is
  // charged at once for the notes that the rest of the capture has no room for.
  let songLeft = sum(expected.map((note) => note.shape.seconds));
  const natsPerSecond = (WHOLE_NOTE * expected.length) / songLeft;
  const outlook = (path: Path): number =>
    path.logPosterior - natsPerSecond * Math.max(0, songLeft - detections.soundAfter(path.cursor));
  let beam: Path[] = detections.notes.map(({ startSeconds }) => ({
    logPosterior: 0,
    cursor: startSeconds,
    skipped: 0,
  }));
  beam = beam.filter((path) => outlook(path) > outlook(beam[0]) - 2 * BEAM_NATS);
  expected.forEach((note, i) => {
    songLeft -= note.shape.seconds;
    beam = prune(
      beam.flatMap((path) => [...advance(path, note, expected[i + 1])]),
      outlook,
    );
  });
  const steps: Step[] = [];
  for (let path: Path | undefined = likeliest(beam); path?.step; path = path.before) steps.push(path.step);
  return steps.reverse();
}

/** Of playings that are as good as each other, the first. */
function likeliest(paths: Path[]): Path {
  const best = largest(paths.map((path) => path.logPosterior));
  const [top] = paths.filter((path) => path.logPosterior === best);
  const earlier = paths.filter((path) => path.logPosterior > best - 1 && path.cursor < top.cursor - PAUSE_SECONDS);
  return cheapest(earlier, (path) => path.cursor) ?? top;
}

/** Whether a rest, a dip or a jump in pitch should mark where a note ends. */
function hasAudibleEnd(note: ExpectedNote, next: ExpectedNote | undefined): boolean {
  const { shape } = note;
  if (!isTrackable(shape)) return false;
  if (!next) return shape.usable[shape.usable.length - 1];
  const quiet = Math.max(next.startSeconds - endOf(note), 2 * shape.ramps.decaySeconds);
  const leap = Math.abs(cents(next.shape.pitchHz(0), shape.pitchHz(shape.seconds)));
  return shape.usable[shape.usable.length - 1] && (quiet > 2 * edgeSlack(shape) || leap > AUDIBLE_LEAP_CENTS);
}

/** Keeps the best path to each millisecond, and of those the best few. */
function prune(paths: Path[], outlook: (path: Path) => number): Path[] {
  const kept = new Map<number, Path>();
  const ranked = paths.map((path) => ({ path, nats: outlook(path) })).sort((a, b) => b.nats - a.nats);
  for (const { path, nats } of ranked) {
    if (kept.size === BEAM_WIDTH || nats < ranked[0].nats - BEAM_NATS) break;
    const key = Math.round(path.cursor * 1000);
    if (!kept.has(key)) kept.set(key, path);
  }
  return [...kept.values()];
}
