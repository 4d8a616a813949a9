// Measures the power before the song and after each phrase, beside the song's own.
// A room rings on after a note. A gain control moves the noise along with the song. A cable does neither.

import { nextPowerOfTwo } from '../../analysis/frames.js';
import { powersOfEach } from '../../analysis/quick-frames.js';
import { makeWindow } from '../../analysis/windows.js';
import type { Signal } from '../../signal.js';
import { largest, median, quantile, smallest, sum } from '../../statistics.js';
import type { HeardNote } from '../measure/heard-note.js';

/** Each is a share of the notes' power in the song's band, or NaN where the capture does not show it. */
export interface PausePowers {
  /** Before the song. */
  lead: number;
  /** Just after a phrase, and some way into the pause. */
  tail: number;
  rest: number;
}

const WINDOW_SECONDS = 0.028;
/** After a note's end: clear of a filter's ringing and a codec's blur, and then as late as a short rest allows. */
const [TAIL_SECONDS, REST_SECONDS] = [0.012, 0.065];
/** Several, since someone may be talking in one. */
const LEADS_SECONDS = [0.05, 0.1, 0.15, 0.22, 0.3];
const MOST_PAUSES = 12;

export function measurePauses(capture: Signal, sounds: HeardNote[]): PausePowers {
  const pitches = sounds.flatMap(({ track }) => [smallest(track.pitchHz), largest(track.pitchHz)]);
  const window = makeWindow('blackman', Math.round(WINDOW_SECONDS * capture.rate));
  const fftSize = nextPowerOfTwo(window.length);
  const [low, high] = [0.6 * smallest(pitches), 1.7 * largest(pitches)].map((hz) =>
    Math.min(fftSize / 2, Math.ceil((hz * fftSize) / capture.rate)),
  );
  const framing = { window, fftSize, bins: high, detrend: 'weighted' } as const;
  const powerFrom = (seconds: number): number[] => {
    const first = Math.round(seconds * capture.rate);
    if (first < 0 || first + window.length > capture.length) return [];
    const [power] = powersOfEach(capture, framing, { first, hop: 1, count: 1 });
    return [sum(power.subarray(low, high))];
  };
  const song = median(
    sounds
      .slice(0, MOST_PAUSES)
      .flatMap(({ startSeconds, endSeconds }) =>
        [0.3, 0.5, 0.7].flatMap((part) =>
          powerFrom(startSeconds + part * (endSeconds - startSeconds) - WINDOW_SECONDS / 2),
        ),
      ),
  );
  const after = (delay: number): number =>
    median(
      sounds
        .filter(({ endSeconds }, i) => (sounds[i + 1]?.startSeconds ?? Infinity) > endSeconds + delay + WINDOW_SECONDS)
        .slice(0, MOST_PAUSES)
        .flatMap(({ endSeconds }) => powerFrom(endSeconds + delay)),
    ) / song;
  const leads = LEADS_SECONDS.flatMap((seconds) => powerFrom(sounds[0].startSeconds - seconds));
  return { lead: quantile(leads, 0.3) / song, tail: after(TAIL_SECONDS), rest: after(REST_SECONDS) };
}
