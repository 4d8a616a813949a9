// A capture's sound in; a verdict out. The faults read the evidence in turn, causes before their effects.

import type { Note } from '../pitch-track.js';
import type { Signal } from '../signal.js';
import { groupBy, largest, smallest } from '../statistics.js';
import type { Cue } from '../synth/board.js';
import type { Diagnosis, Fault } from './faults/fault.js';
import { FAULTS } from './faults/index.js';
import { anotherSong } from './faults/mismatch.js';
import { RIVAL_SHARE } from './locate/hypotheses.js';
import { describeHeard } from './measure/edges.js';
import { type Evidence, gatherEvidence, isFaithful } from './measure/evidence.js';
import type { PlayedNote } from './measure/played-note.js';
import { kindOf, type Reference } from './reference.js';
import {
  type CheckResult,
  DEFAULT_TOLERANCES,
  type FaultCode,
  type Finding,
  type Tolerances,
  type Trait,
} from './verdict.js';

export function withDefaults(given: Partial<Tolerances>, reference: Reference): Tolerances {
  // A baseline's own clock may be off the other way.
  const defaults = {
    ...DEFAULT_TOLERANCES,
    clockPpm: DEFAULT_TOLERANCES.clockPpm * (reference.isRecording ? 2 : 1),
    ...reference.tolerances,
  };
  const tolerances = {
    ...defaults,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  return { ...tolerances, anyGaps: tolerances.anyGaps || tolerances.anyOrder };
}

/** With more separate faults than this, it is likelier to be another song. */
const MOST_FINDINGS = 3;
/** A sound this much fainter than the song is not worth a word. */
const FAINT_SHARE = 0.25;

function notesOutside({ detections, played, recording }: Evidence): number {
  const isOutside = (note: Note): boolean =>
    note.endSeconds < played[0].startSeconds + 0.005 ||
    note.startSeconds > played[played.length - 1].endSeconds - 0.005;
  const loudest = largest(detections.notes.filter((note) => !isOutside(note)).map((note) => note.peak));
  // In a room, other sounds are to be expected.
  const lowest = recording.isRough ? 0.9 * smallest(played.map(({ shape }) => shape.pitchHz(0))) : 0;
  return detections.notes.filter(
    (note) => isOutside(note) && largest(note.pitchHz) > lowest && note.peak > FAINT_SHARE * loudest,
  ).length;
}

/** A fault's diagnosis. Where the recorder may spoil a note, a fault must show in most of that note's repeats. */
function diagnose(fault: Fault, evidence: Evidence, unexplained: PlayedNote[]): Diagnosis | undefined {
  const found = fault.find(evidence, unexplained);
  if (!found?.notes || isFaithful(evidence) || fault.hides === 'all') return found;
  // Where the order is free, a note that is not recognised may only have been given the nearest name, so it is
  // counted apart. If it is alone beside two that are, the recorder has spoilt it.
  const keyOf = ({ pooled, shape, hypothesis }: PlayedNote): unknown =>
    pooled ?? `${kindOf(shape)} ${evidence.tolerances.anyOrder && hypothesis.isRecognised}`;
  const faulty = new Set(found.notes);
  const odd = new Set(
    groupBy(evidence.played, keyOf).flatMap((repeats) => {
      const shown = repeats.filter((note) => faulty.has(note));
      const namesakes = (): PlayedNote[] => evidence.played.filter(({ shape }) => shape === repeats[0].shape);
      return shown.length <= (repeats.length === 1 ? namesakes().length / 3 : repeats.length / 2) ? shown : [];
    }),
  );
  if (odd.size === 0) return found;
  return fault.find(
    evidence,
    unexplained.filter((note) => !odd.has(note)),
  );
}

/** Each fault takes the notes that it explains away from the faults after it. */
function findFaults(evidence: Evidence): Finding[] {
  const findings: Finding[] = [];
  const sideEffects = new Set<FaultCode>();
  let unexplained = evidence.played.filter((note) => !evidence.spliced.has(note));
  for (const fault of FAULTS) {
    if (sideEffects.has(fault.code) || (fault.needsClean && evidence.recording.isRough)) continue;
    const found = diagnose(fault, evidence, unexplained);
    if (!found) continue;
    const spans = (found.spans ?? found.notes ?? []).map(({ startSeconds, endSeconds }) => ({
      startSeconds,
      endSeconds,
    }));
    findings.push({ code: fault.code, message: found.message, spans });
    if (fault.hides === 'all') break;
    for (const code of [...(fault.hides ?? []), ...(found.hides ?? []), 'mismatch', 'recording'] as const)
      sideEffects.add(code);
    const explained = new Set(found.notes);
    unexplained = unexplained.filter((note) => !explained.has(note));
  }
  if (findings.length > MOST_FINDINGS) {
    const message = 'too much differs for any one fault to be named. Check --against and --board, or try "compare".';
    findings.splice(0, findings.length, { code: 'mismatch', message, spans: findings[0].spans });
  }

  return findings;
}

/** Where the order is free, a note that is never heard may be there after all: faulty, and under another's name. */
function mayBeMisnamed(evidence: Evidence): boolean {
  const { tolerances, reference, played } = evidence;
  const isUnheard = ({ name, pitchHz }: Cue): boolean =>
    Boolean(pitchHz) && played.every(({ shape }) => shape.name !== name);
  const doubtful = played.filter(({ hypothesis }) => !hypothesis.isRecognised || hypothesis.share < RIVAL_SHARE);
  return (
    tolerances.anyOrder &&
    !isFaithful(evidence) &&
    doubtful.length >= played.length / 3 &&
    reference.cues.some(isUnheard)
  );
}

/** The faults that the recording cannot rule out. */
function uncheckedFaults(evidence: Evidence): FaultCode[] {
  const { tolerances, reference } = evidence;
  const { traits, isRough } = evidence.recording;
  const codes: FaultCode[] = isRough ? ['envelope', 'dac-overflow', 'clipping', 'dc-step'] : [];
  if (traits.includes('lossy')) codes.push('envelope');
  if (traits.includes('low-rate')) codes.push('pitch', 'duration', 'envelope');
  if (mayBeMisnamed(evidence)) codes.push('pitch');
  // Without a tempo to go by, a rough recording shows only a length that is grossly wrong.
  const hasTempo = !tolerances.anyGaps && new Set(reference.cues.map((cue) => cue.name)).size < reference.cues.length;
  if (traits.includes('dropout') || (isRough && !hasTempo)) codes.push('duration');
  return [...new Set(codes)];
}

export interface Take {
  signal: Signal;
  envelopeProbe?: Signal;
  isLossy?: boolean;
}

export interface SoundResult extends CheckResult {
  /** How many notes were heard before or after the song. */
  uncheckedNotes?: number;
  /** Where each note was played, if their order is free. */
  arrangement?: PlayedNote[];
}

/** Judges the sound of a capture. */
export function checkSound(
  { signal, envelopeProbe, isLossy }: Take,
  reference: Reference,
  tolerances: Tolerances,
): SoundResult {
  const evidence = { ...gatherEvidence(signal, reference, tolerances, isLossy), envelopeProbe };
  const findings = findFaults(evidence);
  const [first] = evidence.played;
  const { stretch } = evidence;
  const plainTraits: Trait[] = isLossy ? ['lossy'] : [];
  if (!first || findings[0]?.code === 'no-signal')
    return { verdict: 'fail', findings, recording: plainTraits, unchecked: [] };
  // What the recorder did is told from the song's own notes.
  const isSong = findings[0]?.code !== 'mismatch' || !anotherSong.find(evidence, []);
  const songStart = reference.isRecording ? reference.cues[0].startSeconds : 0;
  const lead = tolerances.anyOrder ? 0 : first.expected.startSeconds - songStart;
  return {
    verdict: findings.length === 0 ? 'pass' : 'fail',
    offsetSeconds: first.startSeconds - lead * (stretch ?? 1),
    clockPpm: stretch && (1 / stretch - 1) * 1e6,
    findings,
    recording: isSong ? evidence.recording.traits : plainTraits,
    unchecked: uncheckedFaults(evidence).filter((code) => isSong && findings.every((finding) => finding.code !== code)),
    heard:
      isSong && (tolerances.anyOrder || tolerances.anyEnvelope)
        ? describeHeard(evidence, findings[0]?.code === 'dac-overflow')
        : undefined,
    arrangement: tolerances.anyOrder ? evidence.played : undefined,
    uncheckedNotes: notesOutside(evidence),
  };
}
