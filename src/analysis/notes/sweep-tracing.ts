// A segment in; the same segment out, with any sweep at either end carried on to where it really stops.
// A spectrogram smears a steep sweep, and a fading one is outshone by its own echo. But at each pitch the sweep itself
// is the first arrival, so it is followed from pitch to pitch, by the time at which the level peaks there.

import type { Signal } from '../../signal.js';
import { cheapest, clamp, interpolate, largest, smallest } from '../../statistics.js';
import { dbToAmplitude } from '../../units.js';
import { type Curve, chirpletAmplitudes } from '../chirplet.js';
import { interpolatePeak } from '../frames.js';
import { endFrameOf, FRAME_SECONDS } from './ridge.js';
import type { Segment } from './segments.js';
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
/** The slope is taken over the last points that span either of these. */
const [SLOPE_HZ, SLOPE_FRAMES] = [800, 20];
const TRIAL_FRAMES = Array.from({ length: 13 }, (_, i) => (i - 6) / 2);
/** An arrival stands this far over the noise, and over what was at its pitch just before. */
const LEAST_RISE = dbToAmplitude(7);
export const FAINTEST_SWEEP = dbToAmplitude(-46);
const MOST_MISSES = 2;

/** Its frame counts from the segment's far end, toward the end that is being traced. */
interface Point {
  frame: number;
  hz: number;
  amplitude: number;
}

/** A segment seen from its far end: `direction` is 1 when its end is traced, and −1 when its start is. */
interface View {
  points: Point[];
  direction: number;
  secondsAt(frame: number): number;
  lastFrame: number;
  /** A slower sweep than this needs no tracing. */
  leastPace: number;
}

/** How fast the last points move in the heading, in hertz a frame. */
function paceOf(points: Point[], heading: number): number {
  const last = points[points.length - 1];
  const first =
    points.findLast(({ hz, frame }) => Math.abs(last.hz - hz) >= SLOPE_HZ || last.frame - frame >= SLOPE_FRAMES) ??
    points[0];
  return (heading * (last.hz - first.hz)) / (last.frame - first.frame);
}

function follow(signal: Signal, survey: BandSurvey, view: View, start: number, heading: number): Point[] {
  const { direction, secondsAt } = view;
  const known = view.points.slice(Math.max(0, start - SLOPE_FRAMES), start + 1);
  const floor = FAINTEST_SWEEP * largest(view.points.map((point) => point.amplitude));
  const found: Point[] = [];
  for (let misses = 0; misses <= MOST_MISSES; ) {
    const recent = [...known, ...found];
    const last = recent[recent.length - 1];
    const hz = last.hz + heading * PITCH_STEP_HZ * (misses + 1);
    const pace = Math.max(paceOf(recent, heading), SWEEP_HZ);
    if (!(hz > survey.band.lowHz && hz < Math.min(survey.band.highHz, signal.rate / 2))) break;
    const due = last.frame + Math.abs(hz - last.hz) / pace;
    // The window that shows a sweep most sharply goes with the inverse root of its slope.
    const windowFrames = clamp(Math.round(45 / Math.sqrt(pace)), 3, 8);
    const curve: Curve = [hz, (direction * heading * pace) / FRAME_SECONDS, 0];
    const levelAt = (seconds: number): number =>
      chirpletAmplitudes(signal, seconds, windowFrames * FRAME_SECONDS, curve)[0];
    const levels = TRIAL_FRAMES.map((offset) => levelAt(secondsAt(due + offset)));
    const peaks = levels.flatMap((level, i) => (level > levels[i - 1] && level >= levels[i + 1] ? [i] : []));
    const best = cheapest(peaks, (i) => Math.abs(TRIAL_FRAMES[i]));
    misses++;
    if (best === undefined) continue;
    const frame = Math.max(due + TRIAL_FRAMES[0] + interpolatePeak(levels, best).bin / 2, last.frame + 0.05);
    if (frame > view.lastFrame) break;
    const lead = Math.max(0.8 * windowFrames, 2000 / windowFrames / pace);
    const before = smallest([1, 1.5].map((share) => levelAt(secondsAt(frame) - share * lead * FRAME_SECONDS)));
    // A click is as strong at every pitch.
    const [ahead] = chirpletAmplitudes(signal, secondsAt(frame), windowFrames * FRAME_SECONDS, [
      hz + heading * lead * Math.min(pace, 400),
      curve[1],
      0,
    ]);
    const noise = noiseAmplitude(survey, secondsAt(due), hz) * Math.sqrt(8 / windowFrames);
    if (levels[best] > Math.max(floor, LEAST_RISE * Math.max(noise, before, 0.7 * ahead))) {
      found.push({ frame, hz, amplitude: levels[best] });
      misses = 0;
    }
  }
  return found;
}

/** The view's points with its sweep carried on, or undefined if that gets no further. */
function carriedOn(signal: Signal, survey: BandSurvey, view: View): Point[] | undefined {
  const { points } = view;
  const pitches = points.map((point) => point.hz);
  const [top, bottom] = [largest(pitches), smallest(pitches)];
  const heading = pitches.indexOf(top) > pitches.indexOf(bottom) ? 1 : -1;
  const furthest = heading > 0 ? top : bottom;
  for (const runUp of RUN_UP_HZ) {
    const start = pitches.findIndex((hz) => heading * (furthest - hz) < runUp);
    if (start < 4 || !(paceOf(points.slice(0, start + 1), heading) > view.leastPace)) continue;
    const found = follow(signal, survey, view, start, heading);
    const gained = found.filter(({ hz }) => heading * (hz - furthest) > 0);
    const last = gained.at(-1);
    if (last && heading * (last.hz - furthest) > LEAST_GAIN_HZ && last.frame - gained[0].frame > LEAST_GAIN_FRAMES)
      return [...points.slice(0, start + 1), ...found];
  }
  return undefined;
}

function traceEnd(signal: Signal, survey: BandSurvey, segment: Segment, direction: number, limit: number): Segment {
  const origin = direction > 0 ? segment.first : endFrameOf(segment) - 1;
  const inOrder = (values: number[]): number[] => (direction > 0 ? values : values.toReversed());
  const [pitches, amplitudes, levels] = [segment.pitchHz, segment.amplitude, segment.level].map(inOrder);
  const points = carriedOn(signal, survey, {
    points: pitches.map((hz, frame) => ({ frame, hz, amplitude: amplitudes[frame] })),
    direction,
    secondsAt: (frame) => (origin + direction * frame) * FRAME_SECONDS,
    lastFrame: Math.abs(limit - origin),
    leastPace: segment.isEchoing ? SWEEP_HZ : SMEARED_HZ,
  });
  if (!points) return segment;
  const frames = points.map((point) => point.frame);
  const count = Math.floor(frames[frames.length - 1]) + 1;
  const [pitchHz, amplitude] = (['hz', 'amplitude'] as const).map((field) => {
    const values = points.map((point) => point[field]);
    return Array.from({ length: count }, (_, frame) => interpolate(frames, values, frame));
  });
  const level = amplitude.map((value, frame) => (frames[frame] === frame ? levels[frame] : value));
  const first = direction > 0 ? origin : origin - count + 1;
  return { ...segment, first, pitchHz: inOrder(pitchHz), amplitude: inOrder(amplitude), level: inOrder(level) };
}

/** The segment may grow back to frame `from`, and on up to frame `to`. */
export function traceSweeps(signal: Signal, survey: BandSurvey, segment: Segment, from: number, to: number): Segment {
  return traceEnd(signal, survey, traceEnd(signal, survey, segment, 1, to - 1), -1, from);
}
