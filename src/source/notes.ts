// A source and a selection of it in; its notes out, with their names and at the source's own times.

import { directionOf } from '../analysis/direction.js';
import { findNotes } from '../analysis/notes.js';
import { measureRamps } from '../analysis/ramps.js';
import { cueContours, recogniseNote } from '../compare/bouts.js';
import { ignoreWarnings, type Warn } from '../errors.js';
import { type Contour, lengthOf, type NamedNote, type Note, shiftContour, timeOf } from '../pitch-track.js';
import { secondsOf } from '../signal.js';
import { inlineSong } from '../song/song.js';
import { firstIndex, largest } from '../statistics.js';
import { BOARDS, DEFAULT_SEED, perform } from '../synth/boards/index.js';
import { formatHz } from '../units.js';
import { type Selection, selectRange } from './selection.js';
import type { Source } from './source.js';

/** A note that a view cuts through is measured whole if it ends within this of the view. */
const CONTEXT_SECONDS = 1;
/** Trimming keeps this share of the song's length on either side of it. */
const TRIM_MARGIN = 0.04;

function noteFromTrack(contour: Contour): Note {
  const { attackSeconds, decaySeconds } = measureRamps(
    Array.from(contour.amplitude, (_, i) => timeOf(contour, i)),
    [...contour.amplitude],
  );
  return { ...contour, attackSeconds, decaySeconds, peak: largest(contour.amplitude) };
}

function inView<C extends Contour>(notes: C[], { signal, startSeconds }: Selection): C[] {
  return notes.filter((note) => note.endSeconds > startSeconds && note.startSeconds < startSeconds + secondsOf(signal));
}

/** The notes in a selection, at the source's own times. A pitch track gives its own. */
export function notesIn(source: Source, selection: Selection): Note[] {
  if (source.contours) return inView(source.contours, selection).map(noteFromTrack);
  return findNotes(selection.signal).map((note) => shiftContour(note, selection.startSeconds));
}

/** The same, but without cutting the notes at the selection's edges. */
export function wholeNotesIn(source: Source, selection: Selection): Note[] {
  const { signal, startSeconds, whole } = selection;
  const around = selectRange(whole, {
    from: Math.max(0, startSeconds - CONTEXT_SECONDS),
    to: startSeconds + secondsOf(signal) + CONTEXT_SECONDS,
  });
  return inView(notesIn(source, around), selection);
}

/** Narrows a selection to its notes. */
export function trimmed(source: Source, selection: Selection, warn: Warn): Selection {
  const notes = notesIn(source, selection);
  if (notes.length === 0) warn('no notes were found, so --trim leaves it whole.');
  if (notes.length === 0) return selection;
  const [first, last] = [notes[0].startSeconds, notes[notes.length - 1].endSeconds];
  const margin = TRIM_MARGIN * (last - first);
  const to = Math.min(last + margin, selection.startSeconds + secondsOf(selection.signal));
  return selectRange(selection.whole, { from: Math.max(first - margin, selection.startSeconds), to });
}

/** A song's notes have its own names. A recording's are the lab's where they match, and otherwise say their shape. */
export function named(notes: Note[], { performance }: Source): NamedNote[] {
  if (notes.length === 0) return [];
  const known = cueContours(
    (performance ?? perform(inlineSong('swoop chirp', BOARDS), DEFAULT_SEED, ignoreWarnings)).cues(),
  );
  const cueAt = (seconds: number): string | undefined =>
    known[firstIndex(known.length, (i) => known[i].endSeconds > seconds)]?.name;
  return notes.map((note) => ({
    ...note,
    name:
      (performance ? cueAt(note.startSeconds + lengthOf(note) / 2) : recogniseNote(note, known)) ?? directionOf(note),
  }));
}

/** Warns where a capture's rate cannot hold the song that it is set beside. */
export function warnIfTooSlow(rate: number, song: Contour[], warn: Warn): void {
  const highestHz = largest([...new Set(song.map((note) => note.pitchHz))].map(largest));
  if (rate > 2 * highestHz) return;
  warn(
    `its rate of ${formatHz(rate)} is too low for a song that reaches ${formatHz(highestHz)}: above ${formatHz(rate / 2)} it is lost or aliased. Capture at ${formatHz(Math.ceil((2.5 * highestHz) / 1000) * 1000)} or more.`,
  );
}
