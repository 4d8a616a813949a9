import { LIMITS } from '../limits.js';
import { cheapest, mean } from '../statistics.js';
import type { FittedNote, Placed } from './voices.js';

/** A note may start this far from its time, if that lets two rests be one. A steep sweep moves 20 cents in it. */
const DRIFT_SECONDS = 0.0005;
/** The silence after the last note matters less. */
const TAIL_DRIFT_SECONDS = 0.01;
const LOOK_AHEAD = 200;
const LONGEST_PHRASE = 24;

/** The notes with rests between them. A rest is its length in ticks. Errors in the rests never add up. */
export function withRests(placed: Placed[], totalTicks: number, rate: number): (FittedNote | number)[] {
  const starts = [...placed.map(({ startTick }) => startTick), totalTicks];
  const gaps = starts.map((start, i) => start - (i === 0 ? 0 : starts[i - 1] + placed[i - 1].note.ticks));
  const longestRest = Math.floor((LIMITS.noteSeconds - 1) * rate);
  const rests = [0];
  let now = 0;
  return starts.flatMap((start, i) => {
    const drift = (i === placed.length ? TAIL_DRIFT_SECONDS : DRIFT_SECONDS) * rate;
    const wanted = Math.max(0, start - now);
    let rest = cheapest(rests, (ticks) => Math.abs(ticks - wanted));
    if (Math.abs(rest - wanted) > drift) {
      // The mean of the rests like it serves them all with the least drift.
      const alike = gaps
        .slice(i, Math.min(placed.length, i + LOOK_AHEAD))
        .filter((gap) => Math.abs(gap - wanted) <= drift);
      rest = Math.round(alike.length > 1 ? mean(alike) : wanted);
      rests.push(rest);
    }
    now += rest + (placed[i]?.note.ticks ?? 0);
    const parts = [...Array<number>(Math.floor(rest / longestRest)).fill(longestRest), rest % longestRest].filter(
      (ticks) => ticks > 0,
    );
    return i < placed.length ? [...parts, placed[i].note] : parts;
  });
}

/** Folds repeats, as in `(a b)*6`, taking the one that saves the most at each place. */
export function foldRepeats(names: string[]): string[] {
  const terms: string[] = [];
  for (let at = 0; at < names.length; ) {
    const options = Array.from({ length: LONGEST_PHRASE }, (_, i) => {
      let end = at + i + 1;
      while (end < names.length && names[end] === names[end - i - 1]) end++;
      return { length: i + 1, times: Math.floor((end - at) / (i + 1)) };
    });
    const { length, times } = cheapest(options, (option) => -option.length * (option.times - 1));
    const phrase = length > 1 ? `(${foldRepeats(names.slice(at, at + length)).join(' ')})` : names[at];
    terms.push(times > 1 ? `${phrase}*${times}` : phrase);
    at += length * times;
  }
  return terms;
}
