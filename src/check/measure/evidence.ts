// A capture and a reference in; every note located, what the recorder did, and what the board played, out.

import { findNotes } from '../../analysis/notes/find-notes.js';
import { InputError } from '../../errors.js';
import { memoized } from '../../memo.js';
import { buffered, type Signal } from '../../signal.js';
import { formatHz } from '../../units.js';
import type { Step } from '../locate/align.js';
import { type Detections, indexDetections } from '../locate/detections.js';
import { locateSong } from '../locate/locate.js';
import { usefulRate } from '../recording/bandwidth.js';
import { findDropouts } from '../recording/dropout.js';
import { isLimited } from '../recording/limiter.js';
import { type RecordingTraits, surveyRecording } from '../recording/traits.js';
import { expectedNotes, type Reference } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import { measureNoteByNote } from './note-by-note.js';
import type { Measures, PlayedNote } from './played-note.js';
import { measurePooled } from './pooled.js';

/** Everything measured about a capture. Each fault reads from it and measures little more. */
export interface Evidence extends Measures {
  capture: Signal;
  /** The scope's other probe, where it should show the envelope. */
  envelopeProbe?: Signal;
  reference: Reference;
  /** The user's, widened to what this recording can show. */
  tolerances: Tolerances;
  detections: Detections;
  steps: Step[];
  recording: RecordingTraits;
  /** The notes that a dropout has cut, or come between. They are not judged. */
  spliced: Set<PlayedNote>;
}

/** A codec smears an edge over a few milliseconds, and moves a ramp's level by a tenth. */
const LOSSY = { timeSeconds: 0.006, envelope: 0.25 };

/** A capture may be checked against several references. */
const detectionsIn = memoized((signal: Signal) => indexDetections(findNotes(signal, { keepsTalk: true })));

export function gatherEvidence(signal: Signal, reference: Reference, given: Tolerances, isLossy = false): Evidence {
  const capture = buffered(signal);
  const rate = usefulRate(capture);
  const expected = expectedNotes(reference, rate);
  if (expected.length === 0)
    throw new InputError(`the song has no note that a capture at ${formatHz(rate)} could hold.`);
  const detections = detectionsIn(signal);
  const steps = locateSong(capture, detections, reference, expected, given);
  const recording = surveyRecording(capture, steps, isLossy, rate);
  const found = { capture, reference, detections, steps, recording, spliced: new Set<PlayedNote>() };
  const measures = recording.isRough
    ? undefined
    : measureNoteByNote(capture, detections, steps, given, reference.isRules);
  if (!measures || (!given.anyEnvelope && isLimited(measures.played))) {
    const traits = measures ? [...recording.traits, 'gain-control' as const] : recording.traits;
    return { ...found, ...measurePooled(capture, detections, steps, given), recording: { traits, isRough: true } };
  }
  const widened = isLossy && {
    timeSeconds: Math.max(given.timeSeconds, LOSSY.timeSeconds),
    envelope: Math.max(given.envelope, LOSSY.envelope),
  };
  const evidence = {
    ...found,
    ...measures,
    tolerances: { ...given, ...widened },
  };
  const spliced = new Set(findDropouts(evidence));
  const traits = spliced.size > 0 ? [...recording.traits, 'dropout' as const] : recording.traits;
  return { ...evidence, spliced, recording: { ...recording, traits } };
}

/** The pitch that was heard at a time in a note, with the clock's error taken out. */
export function heardPitch(
  { detections, stretch = 1 }: Evidence,
  note: PlayedNote,
  seconds: number,
): number | undefined {
  if (note.pooled) return note.pooled.pitchHz(seconds);
  const hz = detections.pitchAt(note.startSeconds + seconds * stretch);
  return hz && hz * stretch;
}

/** Whether one odd note is the board's doing. */
export function isFaithful({ recording }: Evidence): boolean {
  return !recording.isRough && !recording.traits.includes('lossy');
}
