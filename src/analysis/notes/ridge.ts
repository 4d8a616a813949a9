// A signal in; the path of its leading tone out, through each unbroken stretch of sound.
// It is ridge tracking on a spectrogram's peaks, by Viterbi's algorithm.

import { type Signal, secondsOf } from '../../signal.js';
import { clamp, interpolate, largest, sum } from '../../statistics.js';
import { amplitudeToDb, cents } from '../../units.js';
import { followTone, phaseLaw } from '../tone.js';
import { type Peak, type PeakFrame, peakFrames } from './peaks.js';
import { type Band, type BandSurvey, type Surroundings, surveyBand } from './survey.js';

export const FRAME_SECONDS = 0.001;

/** An unbroken stretch of sound, as the path of its leading tone. Frame `i` is centred `first + i` frames in. */
export interface Ridge {
  first: number;
  pitchHz: number[];
  /** The leading tone's amplitude. */
  amplitude: number[];
  /** The amplitude of the whole sound, harmonics and all. */
  level: number[];
}

/** The pitches to search between, and the recording around the signal where there is one. */
export interface Search {
  fmin?: number;
  fmax?: number;
  surroundings?: Surroundings;
  /** Keeps the low, soft sounds that would be taken for talk. A faulty board's notes can be such. */
  keepsTalk?: boolean;
}

export interface Surveys {
  whistles?: BandSurvey;
  drones?: BandSurvey;
}

/**
 * Birds sweep too fast for a longer window, and a buzzer's raven is too low for this one. Noise passes the threshold
 * about once a second, and tracing weeds those out.
 */
const WHISTLES: Band = { lowHz: 450, highHz: 16000, windowSeconds: 0.008, hopSeconds: FRAME_SECONDS, thresholdDb: 10 };
/** Wind and handling noise come in gusts, so a low tone has to stand out further. */
const DRONES: Band = { lowHz: 45, highHz: 500, windowSeconds: 0.064, hopSeconds: 0.016, thresholdDb: 18 };

/** The path may move this far in a frame for nothing: as fast as a cardinal's down-sweep. */
const FREE_GLIDE_CENTS = 50;
const GLIDE_DB_PER_CENT = 0.25;
/** A leap must win this many decibels, summed over frames, so that an echo's flicker does not draw the path away. */
const LEAP_DB = 35;
/** A tone counts as this much stronger where the strongest one is its harmonic. */
const FUNDAMENTAL_BONUS_DB = 7;
/** All paths have merged long before this, so an endless tone can be decided in parts. */
const UNDECIDED_FRAMES = 20_000;

export function windowSecondsAt(pitchHz: number): number {
  return (pitchHz < DRONES.highHz ? DRONES : WHISTLES).windowSeconds;
}

export function surveyBands(signal: Signal, { fmin = 0, fmax = Infinity, surroundings }: Search): Surveys {
  const around = surroundings ?? { signal, startSeconds: 0 };
  const within = (band: Band): Band => ({
    ...band,
    lowHz: Math.max(band.lowHz, fmin),
    highHz: Math.min(band.highHz, fmax),
  });
  const isEmpty = (band: Band): boolean => band.lowHz >= Math.min(band.highHz, signal.rate / 2);
  if (secondsOf(signal) < WHISTLES.windowSeconds || isEmpty({ ...DRONES, highHz: Infinity })) return {};
  const [low, high] = [within(DRONES), within(WHISTLES)];
  const drones =
    secondsOf(signal) >= 2 * DRONES.windowSeconds ? surveyBand(around, isEmpty(low) ? DRONES : low) : undefined;
  return {
    drones: isEmpty(low) ? undefined : drones,
    whistles: isEmpty(high) ? undefined : surveyBand(around, high, drones?.hasHum ?? true),
  };
}

/** Follows the leading tone through the signal. */
export function* findRidges(signal: Signal, surveys: Surveys): Generator<Ridge> {
  if (!surveys.whistles && !surveys.drones) return;
  let ridge: Ridge = { first: 0, pitchHz: [], amplitude: [], level: [] };
  let undecided: PeakFrame[] = [];
  const decide = (): void => {
    for (const [i, peak] of smoothestPath(undecided).entries()) {
      ridge.pitchHz.push(peak.hz);
      ridge.amplitude.push(peak.amplitude);
      ridge.level.push(undecided[i].level);
    }
    undecided = [];
  };
  let index = 0;
  for (const frame of bothBands(signal, surveys)) {
    index++;
    if (frame.peaks.length > 0) {
      if (undecided.push(frame) === UNDECIDED_FRAMES) decide();
    } else if (undecided.length > 0 || ridge.level.length > 0) {
      decide();
      yield sharpened(signal, ridge);
      ridge = { first: index, pitchHz: [], amplitude: [], level: [] };
    } else ridge.first = index;
  }
  decide();
  if (ridge.level.length > 0) yield sharpened(signal, ridge);
}

/** The long window blurs the dip between two low notes away, so their level is measured again, a cycle at a time. */
function sharpened(signal: Signal, ridge: Ridge): Ridge {
  const { first, pitchHz } = ridge;
  if (pitchHz.every((hz) => hz >= DRONES.highHz)) return ridge;
  const pitchAt = (seconds: number): number =>
    pitchHz[Math.min(pitchHz.length - 1, Math.round(seconds / FRAME_SECONDS))];
  const blocks = followTone(signal, phaseLaw(pitchAt, pitchHz.length * FRAME_SECONDS, signal.rate), {
    startSeconds: first * FRAME_SECONDS,
    stretch: 1,
  });
  const [times, levels] = [blocks.map((block) => block.seconds), blocks.map((block) => Math.sqrt(2 * block.power))];
  const isLow = (i: number): boolean => pitchHz[i] < DRONES.highHz && blocks.length > 1;
  return {
    ...ridge,
    level: ridge.level.map((level, i) => (isLow(i) ? interpolate(times, levels, i * FRAME_SECONDS) : level)),
  };
}

/** Each millisecond's peaks, from whichever band leads there. */
function* bothBands(signal: Signal, { whistles, drones }: Surveys): Generator<PeakFrame> {
  const [highFrames, lowFrames] = [whistles, drones].map((survey) => survey && peakFrames(signal, survey));
  const nextOf = (frames?: Generator<PeakFrame>): PeakFrame => frames?.next().value ?? { peaks: [], level: 0 };
  const framesPerLow = DRONES.hopSeconds / FRAME_SECONDS;
  let [before, after] = [nextOf(), nextOf(lowFrames)];
  for (let index = 0; index < secondsOf(signal) / FRAME_SECONDS + 1; index++) {
    const high = nextOf(highFrames);
    const share = (index % framesPerLow) / framesPerLow;
    if (share === 0) [before, after] = [after, nextOf(lowFrames)];
    const low = between(before, after, share);
    yield low && low.peaks[0].amplitude > (high.peaks[0]?.amplitude ?? 0) ? low : high;
  }
}

function between(before: PeakFrame, after: PeakFrame, share: number): PeakFrame | undefined {
  if (before.peaks.length === 0 || after.peaks.length === 0) return undefined;
  const blend = (a: number, b: number): number => a + share * (b - a);
  const peaks = before.peaks.map((peak) => {
    const next = after.peaks.find(({ hz }) => Math.abs(hz / peak.hz - 1) < 0.2) ?? peak;
    return { hz: blend(peak.hz, next.hz), amplitude: blend(peak.amplitude, next.amplitude) };
  });
  return { peaks, level: blend(before.level, after.level) };
}

function scoreOf(peak: Peak, strongest: Peak): number {
  const multiple = strongest.hz / peak.hz;
  const isFundamental = multiple > 1.5 && Math.abs(multiple - Math.round(multiple)) < 0.06;
  return (
    amplitudeToDb(peak.amplitude / strongest.amplitude) +
    (isFundamental ? FUNDAMENTAL_BONUS_DB + Math.min(2, multiple / 4) : 0)
  );
}

/** Viterbi's algorithm: the strongest path that does not leap without cause. */
function smoothestPath(frames: PeakFrame[]): Peak[] {
  if (frames.every(({ peaks }) => peaks.length === 1)) return frames.map(({ peaks }) => peaks[0]);
  const cameFrom: number[][] = [];
  let totals: number[] = [];
  frames.forEach((frame, i) => {
    cameFrom[i] = [];
    totals = frame.peaks.map((peak, k) => {
      let best = i === 0 ? 0 : -Infinity;
      for (let j = 0; j < totals.length; j++) {
        const leap = Math.abs(cents(peak.hz, frames[i - 1].peaks[j].hz)) - FREE_GLIDE_CENTS;
        const total = totals[j] - clamp(leap * GLIDE_DB_PER_CENT, 0, LEAP_DB);
        if (total > best) cameFrom[i][k] = j;
        best = Math.max(best, total);
      }
      return best + scoreOf(peak, frame.peaks[0]);
    });
  });
  const path = new Array<Peak>(frames.length);
  for (let i = frames.length - 1, k = totals.indexOf(Math.max(...totals)); i >= 0; k = cameFrom[i--][k])
    path[i] = frames[i].peaks[k];
  return path;
}

export function endFrameOf(ridge: Ridge): number {
  return ridge.first + ridge.level.length;
}

export function loudestPitch({
  pitchHz,
  amplitude,
}: {
  pitchHz: ArrayLike<number>;
  amplitude: number[] | Float32Array;
}): number {
  return pitchHz[amplitude.indexOf(largest(amplitude))];
}

export function sliceRidge<R extends Ridge>(ridge: R, from: number, to: number): R {
  const [pitchHz, amplitude, level] = [ridge.pitchHz, ridge.amplitude, ridge.level].map((values) =>
    values.slice(from, to),
  );
  return { ...ridge, first: ridge.first + from, pitchHz, amplitude, level };
}

export function powerOf(values: number[]): number {
  return sum(values.map((value) => value * value));
}

/** The leading tone's share of the power. */
export function purityOf({ amplitude, level }: Ridge): number {
  return powerOf(amplitude) / powerOf(level);
}
