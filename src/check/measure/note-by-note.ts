// The located notes of a clean recording in; each one measured by its own phase and envelope, at the board's clock, out.

import type { Placement, ToneBlock } from '../../analysis/tone.js';
import type { Signal } from '../../signal.js';
import { median } from '../../statistics.js';
import type { PlayedStep, Step } from '../locate/align.js';
import { boardStretch, type FittedNote, isOnClock } from '../locate/clock.js';
import { type Detections, edgeSlack, heardEndNear, heardStartNear } from '../locate/detections.js';
import { type Candidate, RECOGNISED_PRESENCE } from '../locate/hypotheses.js';
import { blocksAt, fitPhase, type PhaseFit } from '../locate/phase-fit.js';
import type { Shape } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import {
  type ChannelResponse,
  envelopeLag,
  fitChannelResponse,
  type LevelPoint,
  levelsOf,
  SUSTAIN_SHARE,
} from './channel-response.js';
import type { Measures, PlayedNote } from './played-note.js';

interface Placed extends FittedNote {
  phaseFit: PhaseFit;
  roughStart: number;
  shape: Shape;
  hypothesis: Candidate;
}

/** The matched filter's windows give a stretch to about this. */
const ROUGH_PRECISION = 0.015;
/** The recorder's response needs no more than these. */
const MOST_NOTES_FITTED = 200;
/** On the lab's decay, this much of the peak is a little over a millisecond. */
const DECAY_ERROR = 0.06;

export function measureNoteByNote(
  capture: Signal,
  detections: Detections,
  steps: Step[],
  tolerances: Tolerances,
  isRules = false,
): Measures {
  const fitted = steps.flatMap((step) => (step.kind === 'played' ? [fitStep(capture, detections, step)] : []));
  const found = boardStretch(fitted, tolerances) ?? roughStretch(fitted, tolerances);
  // Rules leave a program its own constants, so one note's stretch may be its formula's and not the clock's.
  const isShared = fitted.every(
    ({ phaseFit, hypothesis }) =>
      isOnClock(phaseFit, found ?? 1) ||
      Math.abs(hypothesis.lowered - (found ?? 1)) < Math.abs(hypothesis.lowered - 1) / 3,
  );
  const stretch = isRules && !isShared ? undefined : found;
  const onClock = fitted.filter(({ phaseFit }) => isOnClock(phaseFit, stretch ?? 1));
  const response = fitChannelResponse(
    (onClock.length > 0 ? onClock : fitted)
      .slice(0, MOST_NOTES_FITTED)
      .map(({ shape, phaseFit }) => ({ shape, blocks: blocksAt(capture, shape, phaseFit.measuredAt) })),
  );
  return { played: fitted.map((note) => measureAtClock(capture, note, stretch ?? 1, response)), stretch, response };
}

/** Where no phase can be followed, notes that are all longer and lower by one factor still show the clock. */
function roughStretch(fitted: Placed[], tolerances: Tolerances): number | undefined {
  const notes = fitted.map(({ phaseFit, hypothesis: { lowered, isRecognised }, ...note }) => ({
    ...note,
    phaseFit: {
      ...phaseFit,
      stretch: lowered,
      holds: isRecognised,
      certainty: 1,
      precision: ROUGH_PRECISION,
    },
  }));
  const isOff = notes.every(
    ({ phaseFit }) => phaseFit.holds && Math.abs(phaseFit.stretch - 1) > tolerances.clockPpm / 1e6 + ROUGH_PRECISION,
  );
  return isOff ? boardStretch(notes, tolerances) : undefined;
}

function fitStep(capture: Signal, detections: Detections, { expected, hypothesis }: PlayedStep): Placed {
  const { shape } = expected;
  const heardEnd = heardEndNear(detections, shape, hypothesis.endSeconds);
  // A wrong pitch pulls the matched filter's start aside, so a heard onset is the better guess where they are close.
  const roughStart = heardStartNear(detections, shape, hypothesis.startSeconds) ?? hypothesis.startSeconds;
  const fitFrom = (startSeconds: number): PhaseFit =>
    fitPhase(capture, shape, { startSeconds, stretch: hypothesis.lowered }, false);
  const first = fitFrom(roughStart);
  let phaseFit = first;
  if (!first.holds && hypothesis.presence > RECOGNISED_PRESENCE) {
    // A click or a wrap can mislead the note finder. The matched filter, or else the envelope, then places the note.
    const blocks = blocksAt(capture, shape, first.measuredAt);
    const lag = lagOf(capture, shape, blocks, fitChannelResponse([{ shape, blocks }]));
    phaseFit = [hypothesis.startSeconds, first.startSeconds + lag].map(fitFrom).find((fit) => fit.holds) ?? first;
  }
  // The capture's band may end before the note does.
  return {
    expected,
    shape,
    hypothesis,
    roughStart,
    phaseFit,
    heardEnd: shape.usable[shape.usable.length - 1] ? heardEnd : undefined,
  };
}

function measureAtClock(
  capture: Signal,
  { expected, shape, hypothesis, roughStart: heardStart, phaseFit, heardEnd }: Placed,
  stretch: number,
  response: ChannelResponse,
): PlayedNote {
  const keepsTime = isOnClock(phaseFit, stretch);
  const roughStart = keepsTime
    ? phaseFit.startSeconds +
      phaseFit.stretch * lagOf(capture, shape, blocksAt(capture, shape, phaseFit.measuredAt), response)
    : heardStart;
  const atClock = fitPhase(capture, shape, { startSeconds: roughStart, stretch }, true);
  const startSeconds = keepsTime && atClock.holds ? atClock.startSeconds : roughStart;
  const onDemand = measuresOnDemand(capture, shape, atClock.measuredAt, response);
  const { points: levels, gain } = levelsOf({ shape, blocks: onDemand.blocks() }, response, capture.rate);
  const isOnTime =
    keepsTime && (heardEnd === undefined || endsOnTime(levels, shape, (heardEnd - startSeconds) / stretch));
  const endSeconds = isOnTime ? startSeconds + shape.seconds * stretch : (heardEnd ?? hypothesis.endSeconds);
  return {
    expected,
    shape,
    hypothesis,
    startSeconds,
    endSeconds,
    ownStretch: phaseFit.holds ? phaseFit.stretch : undefined,
    blocks: onDemand.blocks,
    levels: onDemand.levels,
    gain,
  };
}

/** An hour has two million blocks, so they are measured again when they are wanted, and not kept. */
function measuresOnDemand(
  capture: Signal,
  shape: Shape,
  placement: Placement,
  response: ChannelResponse,
): Pick<PlayedNote, 'blocks' | 'levels'> {
  const blocks = (): ToneBlock[] => blocksAt(capture, shape, placement);
  return { blocks, levels: () => levelsOf({ shape, blocks: blocks() }, response, capture.rate).points };
}

/** Where the pitch is steady, only the envelope can say when a note starts. */
function lagOf(capture: Signal, shape: Shape, blocks: ToneBlock[], response: ChannelResponse): number {
  return envelopeLag(levelsOf({ shape, blocks }, response, capture.rate).points, 2 * edgeSlack(shape)) ?? 0;
}

/** The matched filter sees an end better than the note finder does, beside a click or behind a steep filter. */
function endsOnTime(levels: LevelPoint[], shape: Shape, heardSeconds: number): boolean {
  const unheard = levels.filter(({ seconds }) => seconds > heardSeconds);
  // The response's fit can take an early decay at a sweep's top for a filter. It cannot make silence of it.
  const owed = unheard.filter(({ expected }) => expected > 0.1);
  if (owed.length >= 2 && owed.every(({ heard, expected }) => heard < expected / 3)) return false;
  const decay = levels.filter(({ seconds, expected }) => seconds > shape.seconds / 2 && expected < SUSTAIN_SHARE);
  if (decay.length >= 3 && Math.abs(median(decay.map(({ heard, expected }) => heard - expected))) < DECAY_ERROR)
    return true;
  return unheard.length >= 2 && unheard.every(({ heard, expected }) => heard > expected / 3 && heard < 2 * expected);
}
