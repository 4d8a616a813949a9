// Gives the same song under each setting that a user may have forgotten.
// A capture that passes one of them has no fault in its ISR.

import { InputError, ignoreWarnings } from '../errors.js';
import { findBoard, type Song } from '../song/song.js';
import { BOARDS, perform } from '../synth/boards/index.js';
import { type Alternative, modelReference } from './reference.js';

interface Variant {
  song: Song;
  settings: string[];
  soundsAlike: boolean;
}

function* onEachBoard(song: Song): Generator<Variant> {
  yield { song, settings: [], soundsAlike: false };
  const home = findBoard(BOARDS, song.board);
  const own = [...song.notes].filter(([name, note]) => note !== home.notes.get(name));
  for (const board of BOARDS.filter((other) => other.family === 'dds' && other !== home)) {
    const notes = new Map([...board.notes, ...own]);
    // Every board's built-in notes are written to sound the same.
    yield {
      song: { ...song, board: board.name, notes },
      settings: [`--board ${board.name}`],
      soundsAlike: own.length === 0,
    };
  }
}

function withEachSwoop(variant: Variant): Variant[] {
  const { song, settings } = variant;
  const { notes } = findBoard(BOARDS, song.board);
  const parabola = notes.get('swoop-parabola');
  if (!parabola || song.notes.get('swoop') !== notes.get('swoop')) return [variant];
  const parabolic = { ...song, notes: new Map([...song.notes, ['swoop', parabola]]) };
  return [variant, { ...variant, song: parabolic, settings: [...settings, 'swoop-parabola in place of swoop'] }];
}

function onEachChannel(variant: Variant): Variant[] {
  const { song, settings } = variant;
  const channel = (song.firmware.channel ?? (song.board === 'rp2350' ? 'b' : 'a')).toLowerCase() === 'b' ? 'A' : 'B';
  const setting = `the audio on DAC ${channel} ("firmware: {channel: ${channel}}" in a song file)`;
  return [
    variant,
    { song: { ...song, firmware: { ...song.firmware, channel } }, settings: [...settings, setting], soundsAlike: true },
  ];
}

/** Only a log of words can tell some of them from the song, so a sound is not tried against those. */
export function* alternativesTo(song: Song, seed: number, hasWords: boolean): Generator<Alternative> {
  if (findBoard(BOARDS, song.board).family !== 'dds') return;
  const variants = [...onEachBoard(song)].flatMap(withEachSwoop).flatMap(onEachChannel);
  for (const { song: variant, settings, soundsAlike } of variants.slice(1)) {
    if (soundsAlike && !hasWords) continue;
    try {
      const reference = modelReference(perform(variant, seed, ignoreWarnings));
      if (reference.program) yield { reference, setting: settings.join(' and ') };
    } catch (error) {
      // The song's own firmware settings may mean nothing on that board.
      if (!(error instanceof InputError)) throw error;
    }
  }
}
