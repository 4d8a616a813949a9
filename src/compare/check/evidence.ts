import { findNotes } from '../../analysis/notes.js';
import type { ToneBlock } from '../../analysis/tone.js';
import { InputError } from '../../errors.js';
import type { Signal } from '../../signal.js';
import { median } from '../../statistics.js';
import { formatHz } from '../../units.js';
import { alignSong, type Step } from './align.js';
import { boardStretch, isOnClock, type Locked } from './clock.js';
import { type CostedGuess, edgeSlack, heardEndNear } from './guesses.js';
import { type Hearing, hear } from './hearing.js';
import { type Lock, lockOnto } from './lock.js';
import { type ExpectedNote, expectedNotes, type Reference, type Shape } from './reference.js';
import { envelopeLag, fitResponse, type LevelPoint, levelsOf, type Response, SUSTAIN_SHARE } from './response.js';
import { preferStraightRun, searchHealthy } from './straight-run.js';
import type { Tolerances } from './verdict.js';

/** An expected note, as it was found in the capture. */
export interface PlayedNote {
  expected: ExpectedNote;
  shape: Shape;
  guess: CostedGuess;
  startSeconds: number;
  /** Where it was heard to end; or, if its end cannot be heard, where it should. */
  endSeconds: number;
  /** How much longer and lower its own phase says that it was played, if its phase can be followed. */
  ownStretch?: number;
  /** Measured at the board's clock: the blocks, and the envelope from them. */
  blocks: ToneBlock[];
  levels: LevelPoint[];
  gain: number;
}

/** Everything measured about a capture. Each fault reads from it and measures little more. */
export interface Evidence {
  capture: Signal;
  /** The scope's other probe, where it should show the envelope. */
  envelopeProbe?: Signal;
  reference: Reference;
  tolerances: Tolerances;
  hearing: Hearing;
  steps: Step[];
  played: PlayedNote[];
  /** The board's tick over the reference's. Undefined if no note could show it. */
  stretch?: number;
  response: Response;
}

interface Placed extends Locked {
  shape: Shape;
  guess: CostedGuess;
}

/** With a worse fit than this, the note finder's start is not to be relied on. */
const TRUSTED_MISFIT = 0.1;
/** On the lab's decay, this much of the peak is a little over a millisecond. */
const DECAY_ERROR = 0.06;

export function gatherEvidence(capture: Signal, reference: Reference, tolerances: Tolerances): Evidence {
  const expected = expectedNotes(reference, capture.rate);
  if (expected.length === 0)
    throw new InputError(`the song has no note that a capture at ${formatHz(capture.rate)} could hold.`);
  const hearing = hear(findNotes(capture));
  const searched = alignSong(hearing, reference, expected, tolerances.anyGaps);
  const steps = preferStraightRun(capture, hearing, expected, searched, tolerances);
  const locked = steps.flatMap((step) =>
    step.kind === 'played' ? [lockStep(capture, hearing, step, tolerances)] : [],
  );
  const stretch = boardStretch(locked, tolerances);
  const onClock = locked.filter(({ lock }) => isOnClock(lock, stretch ?? 1));
  const response = fitResponse(
    (onClock.length > 0 ? onClock : locked).map(({ shape, lock }) => ({ shape, blocks: lock.blocks })),
  );
  const played = locked.map((note) => measureAtClock(capture, note, stretch ?? 1, response));
  return { capture, reference, tolerances, hearing, steps, played, stretch, response };
}

function lockStep(capture: Signal, hearing: Hearing, step: Step & { kind: 'played' }, tolerances: Tolerances): Placed {
  const { expected, guess } = step;
  const { shape } = expected;
  const heardEnd = heardEndNear(hearing, shape, guess.endSeconds);
  const first = lockOnto(capture, shape, { startSeconds: guess.startSeconds, stretch: guess.lowered }, false);
  const lock =
    first.holds && guess.misfit < TRUSTED_MISFIT
      ? first
      : (searchHealthy(capture, shape, { startSeconds: guess.startSeconds, stretch: 1 }, tolerances) ?? first);
  // The capture's band may end before the note does.
  return { expected, shape, guess, lock, heardEnd: shape.usable[shape.usable.length - 1] ? heardEnd : undefined };
}

function measureAtClock(
  capture: Signal,
  { expected, shape, guess, lock, heardEnd }: Placed,
  stretch: number,
  response: Response,
): PlayedNote {
  const keepsTime = isOnClock(lock, stretch);
  const roughStart = keepsTime
    ? lock.startSeconds + lock.stretch * lagOf(capture, shape, lock, response)
    : guess.startSeconds;
  const atClock = lockOnto(capture, shape, { startSeconds: roughStart, stretch }, true);
  const startSeconds = keepsTime && atClock.holds ? atClock.startSeconds : roughStart;
  const { points: levels, gain } = levelsOf({ shape, blocks: atClock.blocks }, response, capture.rate);
  const isOnTime =
    keepsTime && (heardEnd === undefined || endsOnTime(levels, shape, (heardEnd - startSeconds) / stretch));
  const endSeconds = isOnTime ? startSeconds + shape.seconds * stretch : (heardEnd ?? guess.endSeconds);
  return {
    expected,
    shape,
    guess,
    startSeconds,
    endSeconds,
    ownStretch: lock.holds ? lock.stretch : undefined,
    blocks: atClock.blocks,
    levels,
    gain,
  };
}

/** Where the pitch is steady, only the envelope can say when a note starts. */
function lagOf(capture: Signal, shape: Shape, { blocks }: Lock, response: Response): number {
  return envelopeLag(levelsOf({ shape, blocks }, response, capture.rate).points, 2 * edgeSlack(shape)) ?? 0;
}

/** The matched filter sees an end better than the note finder does, beside a click or behind a steep filter. */
function endsOnTime(levels: LevelPoint[], shape: Shape, heardSeconds: number): boolean {
  const decay = levels.filter(({ seconds, expected }) => seconds > shape.seconds / 2 && expected < SUSTAIN_SHARE);
  if (decay.length >= 3 && Math.abs(median(decay.map(({ heard, expected }) => heard - expected))) < DECAY_ERROR)
    return true;
  const unheard = levels.filter(({ seconds }) => seconds > heardSeconds);
  return unheard.length >= 2 && unheard.every(({ heard, expected }) => heard > expected / 3 && heard < 2 * expected);
}
