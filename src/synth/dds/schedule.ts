import type { Warn } from '../../errors.js';
import type { Song } from '../../song/song.js';
import { checkSongLength, playlist } from '../playlist.js';
import { keypadSeconds, scanKeypad } from './keypad.js';

export interface Timing {
  ticks: number;
  /** Longer than the timer's period when the ISR overruns it. */
  tickSeconds: number;
}

/** A note, or idle time if it has no name. A key press can leave it fewer ticks than it has. */
export interface Slot {
  name?: string;
  ticks: number;
}

/** What the ISR plays, in order, from a song's sequence or its keypad timeline. */
export function schedule(
  song: Song<'dds'>,
  seed: number,
  periodSeconds: number,
  timingOf: (name: string) => Timing,
  warn: Warn,
): Slot[] {
  const secondsOf = (name: string): number => timingOf(name).ticks * timingOf(name).tickSeconds;
  if ('play' in song.score) {
    const names = playlist(song, seed, secondsOf);
    const slots = new Map([...new Set(names)].map((name) => [name, { name, ticks: timingOf(name).ticks }]));
    return names.map((name) => slots.get(name) as Slot);
  }

  const endSeconds = keypadSeconds(song.score.keypad);
  checkSongLength(song, endSeconds);
  const slots: Slot[] = [];
  let now = 0;
  const add = (name: string | undefined, { ticks, tickSeconds }: Timing, until: number): void => {
    const played = Math.min(ticks, Math.ceil((until - now) / tickSeconds - 1e-6));
    if (played <= 0) return;
    slots.push({ name, ticks: played });
    now += played * tickSeconds;
  };
  const idle = { ticks: Infinity, tickSeconds: periodSeconds };
  const triggers = scanKeypad(song.score.keypad, secondsOf, warn);
  triggers.forEach((trigger, i) => {
    add(undefined, idle, trigger.seconds);
    for (const name of trigger.notes) add(name, timingOf(name), triggers[i + 1]?.seconds ?? Infinity);
  });
  add(undefined, idle, Math.max(endSeconds, periodSeconds));
  checkSongLength(song, now);
  return slots;
}
