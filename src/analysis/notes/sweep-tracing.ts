// Carries a sweep at either end of a segment on to where it really stops.
// A spectrogram smears a steep sweep, and a fading one is outshone by its own echo. But at each pitch the sweep itself
// is the first arrival, so it is followed from pitch to pitch, by the time at which the level peaks there.

import type { Signal } from '../../signal.js';
import { clamp, interpolate, largest, smallest, tabulate } from '../../statistics.js';
import { dbToAmplitude } from '../../units.js';
import { chirpletAmplitude } from '../chirplet.js';
import { interpolatePeak } from '../frames.js';
import { endFrameOf, FRAME_SECONDS } from './ridge.js';
import { type Segment, withPath } from './segments.js';
import { type BandSurvey, noiseAmplitude } from './survey.js';

/** A sweep this steep, in hertz a frame, outruns its own echo. */
export const SWEEP_HZ = 15;
/** One this steep is smeared even where there is no echo. */
const SMEARED_HZ = 120;
const PITCH_STEP_HZ = 100;
/** Tracing starts this far short of the furthest pitch, where the path has not yet been drawn off. */
const RUN_UP_HZ = [300, 700, 1200];
/** It must get this much further than the path did. A click gets anywhere, but in no time. */
const [LEAST_GAIN_HZ, LEAST_GAIN_FRAMES] = [250, 3];
/** The slope is taken over the last points that span either of these: eight steps, however they round. */
const [SLOPE_HZ, SLOPE_FRAMES] = [8 * PITCH_STEP_HZ - 0.01, 20];
/** An arrival is sought in steps of this many frames, up to this many steps from where it is due. */
const [TRIAL_FRAMES, MOST_TRIALS] = [0.5, 5];
/** An arrival stands this far over the noise, and over what was at its pitch just before. */
const LEAST_RISE = dbToAmplitude(7);
export const FAINTEST_SWEEP = dbToAmplitude(-46);
const MOST_MISSES = 2;

/** Its frames count from the segment's far end, toward the end that is being traced. */
interface Path {
  frames: number[];
  pitchHz: number[];
  amplitude: number[];
}

/** A segment seen from its far end: `direction` is 1 when its end is traced, and −1 when its start is. */
interface View {
  segment: Segment;
  direction: number;
  secondsAt(frame: number): number;
  lastFrame: number;
}

function inOrder(values: number[], direction: number): number[] {
  return direction > 0 ? values : values.slice().reverse();
}

/** How fast the last points move in the heading, in hertz a frame. */
function paceOf({ frames, pitchHz }: Path, heading: number): number {
  const last = frames.length - 1;
  let first = last;
  while (
    first > 0 &&
    Math.abs(pitchHz[last] - pitchHz[first]) < SLOPE_HZ &&
    frames[last] - frames[first] < SLOPE_FRAMES
  )
    first--;
  return (heading * (pitchHz[last] - pitchHz[first])) / (frames[last] - frames[first]);
}

/** The level's local maximum that is nearest to an offset of 0 frames; the earlier of two. */
function nearestPeak(levelAt: (offset: number) => number): { offset: number; level: number } | undefined {
  const levels = tabulate(2 * MOST_TRIALS + 3, () => Number.NaN);
  const at = (step: number): number => {
    const place = step + MOST_TRIALS + 1;
    if (Number.isNaN(levels[place])) levels[place] = levelAt(step * TRIAL_FRAMES);
    return levels[place];
  };
  for (let step = 0; step >= -MOST_TRIALS; step = step < 0 ? -step : -step - 1) {
    if (!(at(step) > at(step - 1) && at(step) >= at(step + 1))) continue;
    const { bin } = interpolatePeak(levels, step + MOST_TRIALS + 1);
    return { offset: (bin - MOST_TRIALS - 1) * TRIAL_FRAMES, level: at(step) };
  }
  return undefined;
}

/** Adds a point to the path for each further pitch at which the sweep arrives. */
function follow(signal: Signal, survey: BandSurvey, view: View, path: Path, heading: number): void {
  const { direction, secondsAt } = view;
  const floor = FAINTEST_SWEEP * largest(view.segment.amplitude);
  for (let misses = 0; misses <= MOST_MISSES; ) {
    const lastFrame = path.frames[path.frames.length - 1];
    const leap = PITCH_STEP_HZ * (misses + 1);
    const hz = path.pitchHz[path.pitchHz.length - 1] + heading * leap;
    const pace = Math.max(paceOf(path, heading), SWEEP_HZ);
    if (!(hz > survey.band.lowHz && hz < Math.min(survey.band.highHz, signal.rate / 2))) break;
    const due = lastFrame + leap / pace;
    // The window that shows a sweep most sharply goes with the inverse root of its slope.
    const windowFrames = clamp(Math.round(45 / Math.sqrt(pace)), 3, 8);
    const slope = (direction * heading * pace) / FRAME_SECONDS;
    const levelAt = (seconds: number, pitchHz = hz): number =>
      chirpletAmplitude(signal, seconds, windowFrames * FRAME_SECONDS, [pitchHz, slope, 0]);
    const peak = nearestPeak((offset) => levelAt(secondsAt(due + offset)));
    misses++;
    if (!peak) continue;
    const frame = Math.max(due + peak.offset, lastFrame + 0.05);
    if (frame > view.lastFrame) break;
    const lead = Math.max(0.8 * windowFrames, 2000 / windowFrames / pace);
    const noise = noiseAmplitude(survey, secondsAt(due), hz) * Math.sqrt(8 / windowFrames);
    const standsOver = (level: number): boolean => peak.level > LEAST_RISE * level;
    if (!(peak.level > floor && standsOver(noise))) continue;
    if (![1, 1.5].some((share) => standsOver(levelAt(secondsAt(frame) - share * lead * FRAME_SECONDS)))) continue;
    // A click is as strong at every pitch.
    if (!standsOver(0.7 * levelAt(secondsAt(frame), hz + heading * lead * Math.min(pace, 400)))) continue;
    path.frames.push(frame);
    path.pitchHz.push(hz);
    path.amplitude.push(peak.level);
    misses = 0;
  }
}

/** The view's path with its sweep carried on, or undefined if that gets no further. */
function carriedOn(signal: Signal, survey: BandSurvey, view: View): Path | undefined {
  const { segment, direction } = view;
  const pitches = inOrder(segment.pitchHz, direction);
  const [top, bottom] = [largest(pitches), smallest(pitches)];
  const heading = pitches.indexOf(top) > pitches.indexOf(bottom) ? 1 : -1;
  const furthest = heading > 0 ? top : bottom;
  for (const runUp of RUN_UP_HZ) {
    const known = pitches.findIndex((hz) => heading * (furthest - hz) < runUp) + 1;
    if (known <= 4) continue;
    const pitchHz = pitches.slice(0, known);
    const amplitude = inOrder(segment.amplitude, direction).slice(0, known);
    const path = { frames: tabulate(known, (frame) => frame), pitchHz, amplitude };
    // A slower sweep than this needs no tracing.
    if (!(paceOf(path, heading) > (segment.isEchoing ? SWEEP_HZ : SMEARED_HZ))) continue;
    follow(signal, survey, view, path, heading);
    const [gained, last] = [pitchHz.findIndex((hz) => heading * (hz - furthest) > 0), pitchHz.length - 1];
    if (
      heading * (pitchHz[last] - furthest) > LEAST_GAIN_HZ &&
      path.frames[last] - path.frames[gained] > LEAST_GAIN_FRAMES
    )
      return path;
  }
  return undefined;
}

function traceEnd(signal: Signal, survey: BandSurvey, segment: Segment, direction: number, limit: number): Segment {
  const origin = direction > 0 ? segment.first : endFrameOf(segment) - 1;
  const path = carriedOn(signal, survey, {
    segment,
    direction,
    secondsAt: (frame) => (origin + direction * frame) * FRAME_SECONDS,
    lastFrame: Math.abs(limit - origin),
  });
  if (!path) return segment;
  const { frames } = path;
  const [count, levels] = [Math.floor(frames[frames.length - 1]) + 1, inOrder(segment.level, direction)];
  const [pitchHz, amplitude] = [path.pitchHz, path.amplitude].map((values) =>
    tabulate(count, (frame) => interpolate(frames, values, frame)),
  );
  const level = tabulate(count, (frame) => (frames[frame] === frame ? levels : amplitude)[frame]);
  const [hz, heights, whole] = [pitchHz, amplitude, level].map((values) => inOrder(values, direction));
  return withPath(segment, direction > 0 ? origin : origin - count + 1, hz, heights, whole);
}

/** The segment may grow back to frame `from`, and on up to frame `to`. */
export function traceSweeps(signal: Signal, survey: BandSurvey, segment: Segment, from: number, to: number): Segment {
  return traceEnd(signal, survey, traceEnd(signal, survey, segment, 1, to - 1), -1, from);
}
