import { nearestName, quote, type Warn } from '../../errors.js';
import { KEYPAD_NOTES, leastTotal } from '../../song/sequence.js';
import { findBoard, type Song, songError } from '../../song/song.js';
import type { Board, Performance } from '../board.js';
import { auduino } from './auduino.js';
import { buzzer } from './buzzer.js';
import { notebook, notebookAt40k } from './notebook.js';
import { pic32 } from './pic32.js';
import { rp2040, rp2040At50k, rp2350 } from './rp2040.js';

/** The first is the default. */
export const BOARDS: readonly Board[] = [pic32, rp2040, rp2040At50k, rp2350, notebook, notebookAt40k, buzzer, auduino];

export const DEFAULT_SEED = 1;

export function perform(song: Song, seed: number, warn: Warn): Performance {
  const board = findBoard(BOARDS, song.board);
  const performance = board.perform(song, seed, warn);
  warnOfMistypedOverrides(song, board, warn);
  return performance;
}

/** A note that is never played, and is named almost as a built-in one that is, was meant to replace it. */
function warnOfMistypedOverrides(song: Song, board: Board, warn: Warn): void {
  const played = new Set('play' in song.score ? [] : Object.values(KEYPAD_NOTES));
  if ('play' in song.score) leastTotal(song.score.play, (name) => played.add(name).size);
  const builtIn = [...played].filter((name) => song.notes.get(name) === board.notes.get(name));
  for (const name of song.notes.keys()) {
    const meant = played.has(name) || board.notes.has(name) ? undefined : nearestName(name, builtIn);
    if (meant)
      warn(songError(song, ['notes', name], `note ${quote(name)} is never played. Did you mean "${meant}"?`).message);
  }
}
