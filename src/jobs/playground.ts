import { InputError } from '../errors.js';
import type { Content } from '../formats/recording.js';
import { type SongSettings, type SongSource, wholeSong } from '../source/source.js';
import { programOf } from '../synth/dds/board.js';

/** What the page starts from. */
export interface PlaygroundData {
  name: string;
  /** A song file's text, or a sequence. */
  text: string;
  board: string;
  seed?: number;
  /** The wild cardinal's pitch track. */
  wild: string;
}

/** The built page, with a song in it. */
export function playgroundJob(source: SongSource, { seed }: SongSettings, template: string, wild: string): Content {
  const { name, song, performance } = wholeSong(source);
  if (!song || !programOf(performance))
    throw new InputError('the playground plays songs for pic32, rp2040 and rp2350, and no other board or C program.');
  const data: PlaygroundData = { name, text: source.text ?? name, board: song.board, seed, wild };
  // Nothing in a song can then close its script element.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return [template.replace('type="application/json">{}', () => `type="application/json">${json}`)];
}
