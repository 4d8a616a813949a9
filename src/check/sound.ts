// A capture's sound in; a verdict out. The faults read the evidence in turn, causes before their effects.

import type { Note } from '../pitch-track.js';
import type { Signal } from '../signal.js';
import { largest } from '../statistics.js';
import { FAULTS } from './faults/index.js';
import { type Evidence, gatherEvidence } from './measure/evidence.js';
import type { Reference } from './reference.js';
import { type CheckResult, DEFAULT_TOLERANCES, type FaultCode, type Finding, type Tolerances } from './verdict.js';

export function withDefaults(given: Partial<Tolerances>, reference: Reference): Tolerances {
  // A baseline's own clock may be off the other way.
  const defaults = { ...DEFAULT_TOLERANCES, clockPpm: DEFAULT_TOLERANCES.clockPpm * (reference.isRecording ? 2 : 1) };
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}

/** With more separate faults than this, it is likelier to be another song. */
const MOST_FINDINGS = 3;
/** A sound this much fainter than the song is not worth a word. */
const FAINT_SHARE = 0.25;

function notesOutside({ detections, played }: Evidence): number {
  const isOutside = (note: Note): boolean =>
    note.endSeconds < played[0].startSeconds + 0.005 ||
    note.startSeconds > played[played.length - 1].endSeconds - 0.005;
  const loudest = largest(detections.notes.filter((note) => !isOutside(note)).map((note) => note.peak));
  return detections.notes.filter((note) => isOutside(note) && note.peak > FAINT_SHARE * loudest).length;
}

/** Judges the sound of a capture. Each fault takes the notes that it explains away from the faults after it. */
export function checkSound(
  capture: Signal,
  reference: Reference,
  tolerances: Tolerances,
  envelopeProbe?: Signal,
): CheckResult & { uncheckedNotes?: number } {
  const evidence = { ...gatherEvidence(capture, reference, tolerances), envelopeProbe };
  const findings: Finding[] = [];
  const sideEffects = new Set<FaultCode>();
  let unexplained = evidence.played;
  for (const fault of FAULTS) {
    const found = sideEffects.has(fault.code) ? undefined : fault.find(evidence, unexplained);
    if (!found) continue;
    const spans = (found.spans ?? found.notes ?? []).map(({ startSeconds, endSeconds }) => ({
      startSeconds,
      endSeconds,
    }));
    findings.push({ code: fault.code, message: found.message, spans });
    if (fault.hides === 'all') break;
    for (const code of [...(fault.hides ?? []), 'mismatch'] as const) sideEffects.add(code);
    const explained = new Set(found.notes);
    unexplained = unexplained.filter((note) => !explained.has(note));
  }

  if (findings.length > MOST_FINDINGS) {
    const message = 'too much differs for any one fault to be named. Check --against and --board, or try "compare".';
    findings.splice(0, findings.length, { code: 'mismatch', message, spans: findings[0].spans });
  }

  const [first] = evidence.played;
  const { stretch } = evidence;
  if (!first || findings[0]?.code === 'no-signal') return { verdict: 'fail', findings };
  const songStart = reference.isRecording ? reference.cues[0].startSeconds : 0;
  return {
    verdict: findings.length === 0 ? 'pass' : 'fail',
    offsetSeconds: first.startSeconds - (first.expected.startSeconds - songStart) * (stretch ?? 1),
    clockPpm: stretch && (1 / stretch - 1) * 1e6,
    findings,
    uncheckedNotes: notesOutside(evidence),
  };
}
