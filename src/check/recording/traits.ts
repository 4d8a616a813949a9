// A capture and its located notes in; what the recorder did out. It is settled before the firmware is judged.

import type { Span } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import { smallest } from '../../statistics.js';
import { dbToPower } from '../../units.js';
import type { Step } from '../locate/align.js';
import { HIGHEST_RATE_SHARE } from '../reference.js';
import type { Trait } from '../verdict.js';
import { measurePauses } from './pause-powers.js';
import { measureUnsteadiness } from './ripple.js';

export interface RecordingTraits {
  traits: Trait[];
  /** Whether the envelope and the fine phase are lost, so that only the matched filter can be trusted. */
  isRough: boolean;
}

/** In a near room the echoes just after a note are 15 to 26 dB under it. A noise suppressor leaves under −33 dB. */
const LEAST_ECHO = dbToPower(-31);
/** A power that is measured over one short window is good to this factor. */
const CHANGE = dbToPower(2.5);
/** Under this, what changes in a pause is rounding, or what is left of a step. */
const FAINTEST_NOISE = dbToPower(-56);
/** More noise than this spoils a note's own phase and envelope. */
const MOST_NOISE = dbToPower(-22);
/** Noise at 25 dB makes a ripple of 0.5%, a good codec up to 3%, and a call's codec or a room over 5%. */
const RIPPLE = { slight: 0.012, gross: 0.045 };
const LEAST_SCATTER = 0.04;

export function surveyRecording(capture: Signal, steps: Step[], isLossy: boolean, usefulRate: number): RecordingTraits {
  const notes = steps.filter((step) => step.kind === 'played');
  if (notes.length === 0) return { traits: isLossy ? ['lossy'] : [], isRough: false };
  const sounds = steps.flatMap((step): Span[] =>
    'hypothesis' in step ? [step.hypothesis] : step.kind === 'extra' && step.like ? [step] : [],
  );
  const { lead, tail, rest } = measurePauses(capture, notes, sounds);
  const { ripple, scatter, isTorn, isClipped } = measureUnsteadiness(capture, notes);
  const floor = smallest([lead, rest, tail].filter(Number.isFinite));

  // A tail with steady notes before it is the board's own sound: a room would ripple them too.
  const echoes = tail - floor > LEAST_ECHO && tail > CHANGE * floor && ripple > RIPPLE.slight;
  const noise = floor > MOST_NOISE && Number.isFinite(floor) && !echoes && !isClipped;
  const differs = (after: number): boolean =>
    Math.max(lead, after) > Math.max(FAINTEST_NOISE, CHANGE * Math.min(lead, after));
  const movesNoise = differs(rest) || (differs(tail) && tail < LEAST_ECHO && !isTorn);
  // Firmware repeats itself exactly, so a gross ripple that does too may be the firmware's.
  const isGarbled = ripple > RIPPLE.gross && (isLossy || scatter > LEAST_SCATTER);
  const isPumped = !isLossy && !noise && !isTorn && ripple > RIPPLE.slight && ripple < 2 * RIPPLE.gross && !isGarbled;
  const gainControl = !echoes && (movesNoise || isPumped);
  const shown: [Trait, boolean][] = [
    ['echoes', echoes],
    ['lossy', isLossy || (isGarbled && !echoes && !noise)],
    ['gain-control', gainControl],
    [
      'low-rate',
      [...new Set(notes.map(({ expected }) => expected.shape))].some(({ blocks }) =>
        blocks.some((block) => block.pitchHz >= HIGHEST_RATE_SHARE * usefulRate),
      ),
    ],
    ['noise', noise],
  ];
  return {
    traits: shown.flatMap(([trait, isShown]) => (isShown ? [trait] : [])),
    isRough: echoes || gainControl || isGarbled || noise,
  };
}
