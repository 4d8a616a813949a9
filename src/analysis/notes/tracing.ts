// Carries a segment on at both ends, for as long as its tone can be followed.
// Each step predicts the pitch from the contour so far and tests curves near that with a chirplet. Its window grows as
// the tone fades, so that it hears a tone that lies under the spectrogram's noise.

import type { Signal } from '../../signal.js';
import { fitPolynomial, largest, rms, tabulate } from '../../statistics.js';
import { dbToAmplitude } from '../../units.js';
import { type Curve, chirpletAmplitudes } from '../chirplet.js';
import { interpolatePeak } from '../frames.js';
import { endFrameOf, FRAME_SECONDS } from './ridge.js';
import { type Segment, sliceSegment, withPath } from './segments.js';
import { type BandSurvey, noiseAmplitude } from './survey.js';
import { traceSweeps } from './sweep-tracing.js';

/** Window lengths, in frames. The shortest that can hear the tone is used. */
const WINDOW_FRAMES = [8, 16, 32, 64];
/** A window is chosen to put the tone this far over the noise, and a step counts if it is this far over. */
const [WANTED_SNR, LEAST_SNR] = [dbToAmplitude(15), dbToAmplitude(7.5)];
/** The curves that are tried veer by up to this many halves of the window's resolution. */
const VEERS = [-3, -2, -1, 0, 1, 2, 3];
/** Tones this far off, in the same unit, show the noise of the moment. */
const SIDES = [-12, -9, -6, 6, 9, 12];
const OFFSETS = [...VEERS, ...SIDES].map((halves) => halves / 2);
/** Past this, a tail is no longer the note's. */
const FAINTEST = dbToAmplitude(-34);
const MOST_MISSES = 2;

/** The curve through the last `count` pitches, about a point `ahead` frames past them. */
export function curveThrough(
  pitchHz: number[],
  amplitude: number[],
  count: number,
  ahead: number,
  degree: number,
): Curve {
  const pitches = pitchHz.slice(-count);
  const frames = tabulate(pitches.length, (i) => i + 1 - pitches.length - ahead);
  const [hz, slope = 0, bend = 0] = fitPolynomial(frames, pitches, degree, amplitude.slice(-count));
  return [hz, slope / FRAME_SECONDS, bend / FRAME_SECONDS ** 2];
}

/** The shortest window, in frames, in which a tone of this amplitude stands clear of the noise. */
export function windowFramesFor(amplitude: number, noise: number, wantedSnr = WANTED_SNR): number {
  return (
    WINDOW_FRAMES.find((frames) => amplitude * Math.sqrt(frames / 8) > wantedSnr * noise) ?? largest(WINDOW_FRAMES)
  );
}

/** Carries the arrays on from their last frame, at `edge`, for up to `room` frames in `direction`. */
function traceOn(
  signal: Signal,
  survey: BandSurvey,
  { pitchHz, amplitude }: Segment,
  edge: number,
  direction: number,
  room: number,
): void {
  const [given, peak] = [pitchHz.length, largest(amplitude)];
  let [heard, misses] = [given, 0];
  while (pitchHz.length - given < room && misses <= MOST_MISSES) {
    const [length, lastHz] = [pitchHz.length, pitchHz[pitchHz.length - 1]];
    const lastFrame = edge + direction * (length - given);
    const noise = noiseAmplitude(survey, lastFrame * FRAME_SECONDS, lastHz);
    const wanted = windowFramesFor(amplitude[length - 1], noise);
    // A contour that is known for a moment cannot steer a long window.
    const frames = Math.min(wanted, WINDOW_FRAMES.findLast((each) => each <= 1.5 * length) ?? 8);
    const [step, seconds] = [Math.min(frames / 4, room - length + given), frames * FRAME_SECONDS];
    const [hz, slope, bend] = curveThrough(
      pitchHz,
      amplitude,
      frames > 8 ? 4 * frames : 2 * frames,
      step,
      length > 100 && frames > 16 ? 2 : 1,
    );
    const found = chirpletAmplitudes(
      signal,
      (lastFrame + direction * step) * FRAME_SECONDS,
      seconds,
      [hz, direction * slope, bend],
      OFFSETS,
      (k) => (k < VEERS.length ? -direction : 0),
    );
    const sides = found.splice(VEERS.length);
    const best = found.indexOf(largest(found));
    const nextHz = hz + (interpolatePeak(found, best).bin - (VEERS.length >> 1)) / 2 / seconds;
    if (!(nextHz > survey.band.lowHz && nextHz < Math.min(survey.band.highHz, signal.rate / 2))) break;
    const floor =
      LEAST_SNR *
      Math.max(0.8 * rms(sides), noiseAmplitude(survey, lastFrame * FRAME_SECONDS, nextHz) * Math.sqrt(8 / frames));
    const isHeard = found[best] > Math.max(floor, FAINTEST * peak) && best > 0 && best < found.length - 1;
    for (let i = 1; i <= step; i++) {
      pitchHz.push(lastHz + (((isHeard ? nextHz : hz) - lastHz) * i) / step);
      amplitude.push(found[isHeard ? best : VEERS.length >> 1]);
    }
    [heard, misses] = isHeard ? [pitchHz.length, 0] : [heard, misses + 1];
  }
  pitchHz.length = amplitude.length = heard;
}

const LOUD = dbToAmplitude(-10);

/** In a room, a note ends once it is neither loud nor going to pitches where it has not been. */
function withoutEchoTail(segment: Segment): Segment {
  const { pitchHz, amplitude } = segment;
  const floor = LOUD * largest(amplitude);
  let [low, high, end] = [Infinity, 0, 0];
  pitchHz.forEach((hz, i) => {
    if (amplitude[i] > floor || hz < low || hz > high) end = i + 1;
    [low, high] = [Math.min(low, hz), Math.max(high, hz)];
  });
  const swell = amplitude.findIndex((value, i) => i > end && value > amplitude[i - 1]);
  return sliceSegment(segment, 0, swell < 0 ? amplitude.length : swell);
}

/** The segment may grow back to frame `from`, and on up to frame `to`. */
export function trace(signal: Signal, survey: BandSurvey, given: Segment, from: number, to: number): Segment {
  const swept = traceSweeps(signal, survey, given, from, to);
  const segment = swept.isEchoing ? withoutEchoTail(swept) : swept;
  const grown = sliceSegment(segment, 0, segment.level.length);
  const { pitchHz, amplitude } = grown;
  // After a note in a room, there is only its echo to follow.
  if (!segment.isEchoing) traceOn(signal, survey, grown, endFrameOf(segment) - 1, 1, to - endFrameOf(segment));
  const later = amplitude.slice(segment.level.length);
  for (const values of [pitchHz, amplitude]) values.reverse();
  traceOn(signal, survey, grown, segment.first, -1, segment.first - from);
  for (const values of [pitchHz, amplitude]) values.reverse();
  const earlier = amplitude.slice(0, amplitude.length - later.length - segment.level.length);
  return withPath(grown, segment.first - earlier.length, pitchHz, amplitude, earlier.concat(segment.level, later));
}
