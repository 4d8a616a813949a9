import { quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Family, NoteOf } from '../song/schema.js';
import { leastTotal, playSequence } from '../song/sequence.js';
import { type Song, songError } from '../song/song.js';
import { formatSeconds } from '../units.js';

/** Makes something of each note once, however often the song plays it. */
export function perNote<F extends Family, T>(
  song: Song<F>,
  make: (note: NoteOf<F>, name: string) => T,
): (name: string) => T {
  const made = new Map<string, T>();
  return (name): T => {
    if (!made.has(name)) made.set(name, make(song.notes.get(name) as NoteOf<F>, name));
    return made.get(name) as T;
  };
}

export function checkNoteLength(song: Song, name: string, seconds: number): number {
  if (seconds <= LIMITS.noteSeconds) return seconds;
  const message = `note ${quote(name)} lasts ${formatSeconds(seconds)}, past the limit of 10 minutes. Split it.`;
  throw songError(song, ['notes', name], message);
}

export function checkSongLength(song: Song, seconds: number, notes = 0): void {
  const path = Object.keys(song.score);
  if (seconds > LIMITS.songSeconds)
    throw songError(song, path, 'the song lasts more than the limit of 12 hours. Shorten it.');
  if (notes > LIMITS.notesPlayed) throw songError(song, path, 'the song has more than the limit of 10 million notes.');
}

/** The names of the notes in playing order. A song past the limits is refused before it is expanded. */
export function playlist(song: Song, seed: number, secondsOf: (name: string) => number): string[] {
  if (!('play' in song.score)) throw songError(song, ['keypad'], `${song.board} has no keypad. Use "play".`);
  const { play } = song.score;
  checkSongLength(
    song,
    leastTotal(play, secondsOf),
    leastTotal(play, () => 1),
  );
  const names: string[] = [];
  let seconds = 0;
  playSequence(play, seed, (name) => {
    seconds += secondsOf(name);
    checkSongLength(song, seconds, names.push(name));
  });
  return names;
}

/** A note's length from `samples` or `ms`. */
export function noteTicks(note: { samples?: number; ms?: number }, rate: number, defaultTicks: number): number {
  return note.samples ?? (note.ms === undefined ? defaultTicks : Math.max(1, Math.round((note.ms * rate) / 1000)));
}
