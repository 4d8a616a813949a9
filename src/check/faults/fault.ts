import type { Span } from '../../pitch-track.js';
import { groupBy } from '../../statistics.js';
import { formatSeconds } from '../../units.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import type { ExpectedNote, Reference } from '../reference.js';
import type { FaultCode } from '../verdict.js';

export interface Diagnosis {
  message: string;
  /** The notes that it explains. No later fault is asked about them. */
  notes?: PlayedNote[];
  /** Where it happens, if that is not the whole of those notes. */
  spans?: Span[];
  /** More faults that it would seem to cause, in this capture. */
  hides?: FaultCode[];
}

export interface Fault {
  code: FaultCode;
  /** The faults that this one would seem to cause as well. */
  hides?: FaultCode[] | 'all';
  /** Whether it reads the wave's shape or the envelope, which a rough recording has lost. */
  needsClean?: boolean;
  find(evidence: Evidence, unexplained: PlayedNote[]): Diagnosis | undefined;
}

const MOST_CLAUSES = 3;

export function clauses(parts: string[], separator = '; '): string {
  const more = parts.length - MOST_CLAUSES;
  return parts.slice(0, MOST_CLAUSES).join(separator) + (more > 0 ? `${separator}and ${more} more` : '');
}

export function nameNote({ number, shape }: ExpectedNote): string {
  return `note ${number} (${shape.name})`;
}

/** One clause for each name among `notes`. Its subject is singular: "the swoop", "every swoop" or "note 4 (swoop)". */
export function perName(
  { played }: Evidence,
  notes: PlayedNote[],
  describe: (subject: string, group: PlayedNote[]) => string,
): string {
  const subjectOf = (group: PlayedNote[]): string => {
    const { name } = group[0].shape;
    const all = played.filter((note) => note.shape.name === name).length;
    if (group.length === all) return `${all === 1 ? 'the' : 'every'} ${name}`;
    return group.length === 1 ? nameNote(group[0].expected) : `the ${name} (${group.length} of ${all} times)`;
  };
  return clauses(groupBy(notes, (note) => note.shape.name).map((group) => describe(subjectOf(group), group)));
}

/** A length in the firmware's terms: ticks of the reference's timer. A recording and the lab's rules have none. */
export function inSamples({ signal, program }: Reference, seconds: number, precision = 1): string {
  return !program ? formatSeconds(seconds) : `${Math.round((seconds * signal.rate) / precision) * precision} samples`;
}
