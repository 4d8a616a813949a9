import { measureLevels } from '../analysis/levels.js';
import type { Lane } from '../figure/comparison.js';
import { encodeWav } from '../formats/wav/write.js';
import { type Signal, scaleSignal, secondsOf, sliceSignal, streamedSignal } from '../signal.js';
import { clamp } from '../statistics.js';
import { bandLimit } from '../synth/analog.js';

const LONGEST_CLIP_SECONDS = 30;
const CLIP_PEAK = 0.7;
/** Every browser plays WAV at rates in this range. */
const PLAYABLE_RATES = [8000, 192_000];
const PLAYBACK_RATE = 48_000;

/** What a figure shows of a lane, as a WAV for a page's player: without DC, and at one loudness whatever its unit. */
export function clipOf(
  { label, signal, startSeconds }: Lane,
  seconds: [number, number],
): { label: string; wav: Uint8Array } {
  const [start, end] = [seconds[0], Math.min(seconds[1], seconds[0] + LONGEST_CLIP_SECONDS)].map((edge) =>
    clamp(Math.round((edge - startSeconds) * signal.rate), 0, signal.length),
  );
  const part = sliceSignal(signal, start, end);
  const centred = playable(scaleSignal(part, 1, -measureLevels(part).mean, 'full-scale'));
  const clip = scaleSignal(centred, CLIP_PEAK / (measureLevels(centred).peak || 1), 0, 'full-scale');
  return { label, wav: encodeWav(clip) };
}

function playable(signal: Signal): Signal {
  if (signal.length === 0 || (signal.rate >= PLAYABLE_RATES[0] && signal.rate <= PLAYABLE_RATES[1])) return signal;
  const steps = [{ startSeconds: 0, stepSeconds: 1 / signal.rate, levels: signal.read(0, signal.length) }];
  return streamedSignal(PLAYBACK_RATE, Math.ceil(secondsOf(signal) * PLAYBACK_RATE), () =>
    bandLimit(steps, { rate: PLAYBACK_RATE }),
  );
}
