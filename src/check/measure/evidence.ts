// A capture and a reference in; every note located, and measured at the board's clock, out.

import { findNotes } from '../../analysis/notes/find-notes.js';
import type { ToneBlock } from '../../analysis/tone.js';
import { InputError } from '../../errors.js';
import type { Signal } from '../../signal.js';
import { median } from '../../statistics.js';
import { formatHz } from '../../units.js';
import { alignSong, type Step } from '../locate/align.js';
import { boardStretch, type FittedNote, isOnClock } from '../locate/clock.js';
import { type Detections, indexDetections } from '../locate/detections.js';
import { type CostedHypothesis, edgeSlack, heardEndNear } from '../locate/hypotheses.js';
import { preferHealthyAccount, searchHealthy } from '../locate/matched-filter.js';
import { fitPhase, type PhaseFit } from '../locate/phase-fit.js';
import { type ExpectedNote, expectedNotes, type Reference, type Shape } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import {
  type ChannelResponse,
  envelopeLag,
  fitChannelResponse,
  type LevelPoint,
  levelsOf,
  SUSTAIN_SHARE,
} from './channel-response.js';

/** An expected note, as it was found in the capture. */
export interface PlayedNote {
  expected: ExpectedNote;
  shape: Shape;
  hypothesis: CostedHypothesis;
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
  detections: Detections;
  steps: Step[];
  played: PlayedNote[];
  /** The board's tick over the reference's. Undefined if no note could show it. */
  stretch?: number;
  response: ChannelResponse;
}

interface Placed extends FittedNote {
  shape: Shape;
  hypothesis: CostedHypothesis;
}

/** With a worse fit than this, the note finder's start is not to be relied on. */
const TRUSTED_MISFIT = 0.1;
/** On the lab's decay, this much of the peak is a little over a millisecond. */
const DECAY_ERROR = 0.06;

export function gatherEvidence(capture: Signal, reference: Reference, tolerances: Tolerances): Evidence {
  const expected = expectedNotes(reference, capture.rate);
  if (expected.length === 0)
    throw new InputError(`the song has no note that a capture at ${formatHz(capture.rate)} could hold.`);
  const detections = indexDetections(findNotes(capture));
  const searched = alignSong(detections, reference, expected, tolerances.anyGaps);
  const steps = preferHealthyAccount(capture, detections, expected, searched, tolerances);
  const fitted = steps.flatMap((step) =>
    step.kind === 'played' ? [fitStep(capture, detections, step, tolerances)] : [],
  );
  const stretch = boardStretch(fitted, tolerances);
  const onClock = fitted.filter(({ phaseFit }) => isOnClock(phaseFit, stretch ?? 1));
  const response = fitChannelResponse(
    (onClock.length > 0 ? onClock : fitted).map(({ shape, phaseFit }) => ({ shape, blocks: phaseFit.blocks })),
  );
  const played = fitted.map((note) => measureAtClock(capture, note, stretch ?? 1, response));
  return { capture, reference, tolerances, detections, steps, played, stretch, response };
}

function fitStep(
  capture: Signal,
  detections: Detections,
  step: Step & { kind: 'played' },
  tolerances: Tolerances,
): Placed {
  const { expected, hypothesis } = step;
  const { shape } = expected;
  const heardEnd = heardEndNear(detections, shape, hypothesis.endSeconds);
  const first = fitPhase(capture, shape, { startSeconds: hypothesis.startSeconds, stretch: hypothesis.lowered }, false);
  const phaseFit =
    first.holds && hypothesis.misfit < TRUSTED_MISFIT
      ? first
      : (searchHealthy(capture, shape, { startSeconds: hypothesis.startSeconds, stretch: 1 }, tolerances) ?? first);
  // The capture's band may end before the note does.
  return {
    expected,
    shape,
    hypothesis,
    phaseFit,
    heardEnd: shape.usable[shape.usable.length - 1] ? heardEnd : undefined,
  };
}

function measureAtClock(
  capture: Signal,
  { expected, shape, hypothesis, phaseFit, heardEnd }: Placed,
  stretch: number,
  response: ChannelResponse,
): PlayedNote {
  const keepsTime = isOnClock(phaseFit, stretch);
  const roughStart = keepsTime
    ? phaseFit.startSeconds + phaseFit.stretch * lagOf(capture, shape, phaseFit, response)
    : hypothesis.startSeconds;
  const atClock = fitPhase(capture, shape, { startSeconds: roughStart, stretch }, true);
  const startSeconds = keepsTime && atClock.holds ? atClock.startSeconds : roughStart;
  const { points: levels, gain } = levelsOf({ shape, blocks: atClock.blocks }, response, capture.rate);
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
    blocks: atClock.blocks,
    levels,
    gain,
  };
}

/** Where the pitch is steady, only the envelope can say when a note starts. */
function lagOf(capture: Signal, shape: Shape, { blocks }: PhaseFit, response: ChannelResponse): number {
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
