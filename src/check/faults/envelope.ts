import { measureRamps } from '../../analysis/ramps.js';
import { memoized } from '../../memo.js';
import type { Span } from '../../pitch-track.js';
import { median } from '../../statistics.js';
import { amplitudeToDb, signed } from '../../units.js';
import type { LevelPoint } from '../measure/channel-response.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import { findClicks, NO_RAMP_SECONDS } from './clicks.js';
import { type Diagnosis, type Fault, inSamples, perName } from './fault.js';

type Ramp = 'attack' | 'decay';

/** A note's level beside the others', once the filters are allowed for. */
const LEVEL_DB = 3;
/** A note of steady pitch is placed only to about this, which on a steep ramp is a large step in level. */
const PLACING_SECONDS = 0.0006;
const EDGE_SECONDS = 0.02;

/** The points at which the envelope is out of tolerance together with a neighbour, as one click cannot make it. */
export function strayLevels(evidence: Evidence, note: PlayedNote): LevelPoint[] {
  return knownStrays(evidence)(note);
}

const knownStrays = memoized((evidence: Evidence) => memoized((note: PlayedNote) => findStrays(evidence, note)));

function findStrays({ tolerances }: Evidence, note: PlayedNote): LevelPoint[] {
  if (tolerances.anyEnvelope) return [];
  const levels = note.levels();
  const stray = levels.map(({ seconds, heard, expected, noise }, i) => {
    const slopeTo = (other?: LevelPoint): number =>
      other ? Math.abs((other.expected - expected) / (other.seconds - seconds)) : 0;
    const allowed =
      tolerances.envelope + 3 * noise + PLACING_SECONDS * Math.max(slopeTo(levels[i - 1]), slopeTo(levels[i + 1]));
    return Math.abs(heard - expected) > allowed ? Math.sign(heard - expected) : 0;
  });
  return levels.filter((_, i) => stray[i] !== 0 && (stray[i] === stray[i - 1] || stray[i] === stray[i + 1]));
}

function heardRamp(note: PlayedNote, ramp: Ramp): number {
  const levels = note.levels();
  return measureRamps(
    levels.map((point) => point.seconds),
    levels.map((point) => point.heard),
  )[`${ramp}Seconds`];
}

/** The ramps that are wrong. A level that strays only in mid-note is no ramp's doing. */
function wrongRamps(evidence: Evidence, note: PlayedNote): Ramp[] {
  const stray = strayLevels(evidence, note);
  if (stray.length === 0) return [];
  return (['attack', 'decay'] as const).filter((ramp) => {
    const reach = Math.min(
      note.shape.seconds / 2,
      Math.max(note.shape.ramps[`${ramp}Seconds`], heardRamp(note, ramp)) + 0.002,
    );
    return stray.some(({ seconds }) => (ramp === 'attack' ? seconds : note.shape.seconds - seconds) < reach);
  });
}

function describeRamp({ reference }: Evidence, group: PlayedNote[], ramp: Ramp): string {
  const heard = median(group.map((note) => heardRamp(note, ramp)));
  const expected = group[0].shape.ramps[`${ramp}Seconds`];
  const ticks = reference.program?.voices.get(group[0].shape.name)?.[ramp];
  const wanted = ticks === undefined ? inSamples(reference, expected, 10) : `${ticks} samples`;
  if (heard < NO_RAMP_SECONDS) return `no ${ramp} (it should take ${wanted})`;
  const isSameLength = Math.abs(heard - expected) < 0.1 * expected;
  return isSameLength
    ? `a misshapen ${ramp}`
    : `${ramp === 'attack' ? 'an' : 'a'} ${ramp} of about ${inSamples(reference, heard, 50)} (not ${wanted})`;
}

export const envelope: Fault = {
  code: 'envelope',
  needsClean: true,
  // On a board that sends nothing in a rest, a note with no decay also leaves the output off midscale.
  hides: ['dc-step', 'envelope'],
  find(evidence, unexplained): Diagnosis | undefined {
    if (evidence.tolerances.anyEnvelope) return findClicks(evidence, unexplained);
    const faults = new Map(unexplained.map((note) => [note, wrongRamps(evidence, note)]));
    const rampsOf = (note: PlayedNote): Ramp[] => faults.get(note) ?? [];
    const isOffLevel = (note: PlayedNote): boolean =>
      note.ownStretch !== undefined && Math.abs(amplitudeToDb(note.gain)) > LEVEL_DB;
    const notes = unexplained.filter((note) => rampsOf(note).length > 0 || isOffLevel(note));
    if (notes.length === 0) return undefined;
    const text = perName(evidence, notes, (subject, group) => {
      const ramps = [...new Set(group.flatMap(rampsOf))].sort();
      if (ramps.length === 0)
        return `${subject} is ${signed(amplitudeToDb(group[0].gain))} dB beside the rest of the song`;
      return `${subject} has ${ramps.map((ramp) => describeRamp(evidence, group, ramp)).join(' and ')}`;
    });
    const spans = notes.flatMap((note): Span[] => {
      const { startSeconds, endSeconds } = note;
      const edges = {
        attack: { startSeconds, endSeconds: startSeconds + EDGE_SECONDS },
        decay: { startSeconds: endSeconds - EDGE_SECONDS, endSeconds },
      };
      return rampsOf(note).length > 0 ? rampsOf(note).map((ramp) => edges[ramp]) : [note];
    });
    const clicks = notes.some((note) => rampsOf(note).some((ramp) => heardRamp(note, ramp) < NO_RAMP_SECONDS));
    return {
      notes,
      spans,
      message: `${text}. ${clicks ? 'An abrupt edge clicks.' : 'If that is as you meant it, add --any-envelope.'} Check the amplitude's steps up and down, and the ticks at which they apply.`,
    };
  },
};
