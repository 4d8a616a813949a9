import type { Warn } from '../../errors.js';
import { findBoard, type Song } from '../../song/song.js';
import type { Board, Performance } from '../board.js';
import { auduino } from './auduino.js';
import { buzzer } from './buzzer.js';
import { notebook, notebookAt40k } from './notebook.js';
import { pic32 } from './pic32.js';
import { rp2040, rp2040At50k } from './rp2040.js';

/** The first is the default. */
export const BOARDS: readonly Board[] = [pic32, rp2040, rp2040At50k, notebook, notebookAt40k, buzzer, auduino];

export const DEFAULT_SEED = 1;

export function perform(song: Song, seed: number, warn: Warn): Performance {
  return findBoard(BOARDS, song.board).perform(song, seed, warn);
}
