// The rules of the ECE 4760 handout, as a reference: its two notes, and the freedom that it leaves.

import { ignoreWarnings } from '../errors.js';
import { inlineSong } from '../song/song.js';
import { BOARDS, DEFAULT_SEED, perform } from '../synth/boards/index.js';
import { type Alternative, modelReference, type Reference } from './reference.js';
import type { Tolerances } from './verdict.js';

export const LAB = 'lab';

/** The clock may be off by as much as the pitch may. */
const RULES: Partial<Tolerances> = {
  pitchCents: 30,
  clockPpm: 17_500,
  timeSeconds: 0.003,
  anyOrder: true,
  anyEnvelope: true,
};

function withSwoop(swoop: string): Reference {
  const { signal, cues, board } = modelReference(
    perform(inlineSong(`silence ${swoop} silence chirp silence`, BOARDS), DEFAULT_SEED, ignoreWarnings),
  );
  const named = cues.map((cue) => (cue.name === swoop ? { ...cue, name: 'swoop' } : cue));
  return { signal, board, cues: named, isRecording: false, isRules: true, tolerances: RULES };
}

export function labReference(): Reference {
  let parabola: Reference | undefined;
  const alternatives = (): Alternative[] => {
    parabola ??= withSwoop('swoop-parabola');
    return [{ reference: parabola }];
  };
  return { ...withSwoop('swoop'), alternatives };
}
