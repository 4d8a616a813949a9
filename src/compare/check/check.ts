import type { Signal } from '../../signal.js';
import { FAULTS } from '../faults/index.js';
import { gatherEvidence } from './evidence.js';
import type { Reference } from './reference.js';
import { type CheckResult, DEFAULT_TOLERANCES, type FaultCode, type Finding, type Tolerances } from './verdict.js';

export function withDefaults(given: Partial<Tolerances>, reference: Reference): Tolerances {
  // A baseline's own clock may be off the other way.
  const defaults = { ...DEFAULT_TOLERANCES, clockPpm: DEFAULT_TOLERANCES.clockPpm * (reference.isRecording ? 2 : 1) };
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}

/** Judges the sound of a capture. Each fault takes the notes that it explains away from the faults after it. */
export function checkSound(
  capture: Signal,
  reference: Reference,
  tolerances: Tolerances,
  envelopeProbe?: Signal,
): CheckResult {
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

  const [first] = evidence.played;
  const { stretch } = evidence;
  if (!first || findings[0]?.code === 'no-signal') return { verdict: 'fail', findings };
  const songStart = reference.isRecording ? reference.cues[0].startSeconds : 0;
  return {
    verdict: findings.length === 0 ? 'pass' : 'fail',
    offsetSeconds: first.startSeconds - (first.expected.startSeconds - songStart) * (stretch ?? 1),
    clockPpm: stretch && (1 / stretch - 1) * 1e6,
    findings,
  };
}
