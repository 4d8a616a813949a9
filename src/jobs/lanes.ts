import { measureLevels } from '../analysis/levels.js';
import { ignoreWarnings } from '../errors.js';
import type { ReportSection } from '../figure/output/html.js';
import {
  type ComparisonStyle,
  type ComparisonSubject,
  comparisonFigure,
  inView,
  type Lane,
} from '../figure/plots/comparison.js';
import type { Scene } from '../figure/scene.js';
import { wavFile } from '../formats/wav/write.js';
import { type Signal, scaleSignal, secondsOf, streamedSignal } from '../signal.js';
import { bandLimit } from '../synth/analog.js';

const LONGEST_CLIP_SECONDS = 30;
const CLIP_PEAK = 0.7;
/** Every browser plays WAV at rates in this range. */
const PLAYABLE_RATES = [8000, 192_000];
const PLAYBACK_RATE = 48_000;

/** Sources drawn one above another, and their sound for a page. */
export interface Drawing {
  scene: Scene;
  players(): ReportSection['players'];
}

export function drawLanes(subject: ComparisonSubject, style: ComparisonStyle): Drawing {
  return {
    scene: comparisonFigure(subject, style),
    players: () => subject.lanes.map((lane) => clipOf(lane, subject.seconds)),
  };
}

/** What a figure shows of a lane, as a WAV for a page's player: without DC, and at one loudness whatever its unit. */
function clipOf(lane: Lane, seconds: [number, number]): { label: string; wav: Uint8Array } {
  const part = inView(lane, [seconds[0], Math.min(seconds[1], seconds[0] + LONGEST_CLIP_SECONDS)]).signal;
  const centred = playable(scaleSignal(part, 1, -measureLevels(part).mean, 'full-scale'));
  const clip = scaleSignal(centred, CLIP_PEAK / (measureLevels(centred).peak || 1), 0, 'full-scale');
  return { label: lane.label, wav: wavFile(clip, ignoreWarnings) };
}

function playable(signal: Signal): Signal {
  if (signal.length === 0 || (signal.rate >= PLAYABLE_RATES[0] && signal.rate <= PLAYABLE_RATES[1])) return signal;
  const steps = [{ startSeconds: 0, stepSeconds: 1 / signal.rate, levels: signal.read(0, signal.length) }];
  return streamedSignal(PLAYBACK_RATE, Math.ceil(secondsOf(signal) * PLAYBACK_RATE), () =>
    bandLimit(steps, { rate: PLAYBACK_RATE }),
  );
}
