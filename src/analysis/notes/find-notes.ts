// A signal in; its notes out. The leading tone is tracked, cut into segments and joined again where one contour
// carries on. Echoes are dropped, each segment's ends are traced into the noise, and what is left is measured.

import type { Note } from '../../pitch-track.js';
import { buffered, type Signal, secondsOf } from '../../signal.js';
import { firstIndex, largest } from '../../statistics.js';
import { type Candidate, foreground, isEcho } from './foreground.js';
import { joinSegments } from './joining.js';
import { measureNote, TRUSTED_LEVEL } from './measure-note.js';
import {
  endFrameOf,
  FRAME_SECONDS,
  findRidges,
  loudestPitch,
  powerOf,
  purityOf,
  type Ridge,
  type Search,
  type Surveys,
  surveyBands,
  windowSecondsAt,
} from './ridge.js';
import { isFaint, type Segment, splitRidge } from './segments.js';
import { type BandSurvey, noiseAmplitude } from './survey.js';
import { trace } from './tracing.js';
import { partAtTurns } from './turns.js';

/** A click lasts one window. A note has to outlast that. */
const SHORTEST_WINDOWS = 1.25;
/** The leading tone's least share of the power. In a burst of noise it has about a twentieth. */
const LEAST_PURITY = 0.1;
/** A faint segment may be a scrap of its neighbour, and so may one shorter than this, however clear it is. */
const SCRAP_FRAMES = 30;
/** A note's power over the noise's, summed over its frames. Noise that is traced by chance gathers half of this. */
const LEAST_EVIDENCE = 450;
/** Sounds this far apart have nothing to do with each other, so each such passage is dealt with by itself. */
const PAUSE_FRAMES = 700;
/** A song that is computed as it is read can be read back only so far. */
const LONGEST_PASSAGE_FRAMES = 8000;

/** Finds the notes in a signal, with their true ends, their ramps and their pitch contours. */
export function findNotes(source: Signal, search: Search = {}): Note[] {
  const surveys = surveyBands(source, search);
  const signal = buffered(source);
  const candidates: Candidate[] = [];
  let freeFrom = 0;
  for (const { segments, until } of passages(signal, surveys)) {
    const traced = traceAll(
      signal,
      surveys,
      withoutEchoes(signal, joinSegments(segments).flatMap(partAtTurns)),
      freeFrom,
      until,
    );
    const parts = joinSegments(traced).flatMap(partAtTurns);
    for (const [i, part] of parts.entries()) {
      const [from, to] = [i > 0 ? endFrameOf(parts[i - 1]) : freeFrom, parts[i + 1]?.first ?? until];
      const note = measureNote(signal, part, [part.first - from, to - endFrameOf(part)], noiseOf(part, surveys));
      if (note) candidates.push({ note, purity: purityOf(part) });
    }
    freeFrom = largest([freeFrom, ...parts.map(endFrameOf)]);
  }
  return foreground(candidates, search.keepsTalk);
}

/** Each passage's segments, and the frame at which the next one starts. */
function* passages(signal: Signal, surveys: Surveys): Generator<{ segments: Segment[]; until: number }> {
  let segments: Segment[] = [];
  for (const ridge of findRidges(signal, surveys)) {
    const pause = segments.length > 0 ? ridge.first - endFrameOf(segments[segments.length - 1]) : 0;
    if (
      pause > PAUSE_FRAMES ||
      (pause > PAUSE_FRAMES / 10 && ridge.first - segments[0].first > LONGEST_PASSAGE_FRAMES)
    ) {
      yield { segments, until: ridge.first };
      segments = [];
    }
    for (const segment of splitRidge(ridge, (part) => noiseOf(part, surveys))) segments.push(segment);
  }
  yield { segments, until: Math.ceil(secondsOf(signal) / FRAME_SECONDS) + 1 };
}

function noiseOf(segment: Ridge, { whistles, drones }: Surveys): number {
  const hz = loudestPitch(segment);
  const survey = (drones && hz < drones.band.highHz ? drones : (whistles ?? drones)) as BandSurvey;
  return noiseAmplitude(survey, segment.first * FRAME_SECONDS, hz);
}

function isTone(segment: Segment): boolean {
  const floor = TRUSTED_LEVEL * largest(segment.level);
  const seconds = segment.level.filter((level) => level > floor).length * FRAME_SECONDS;
  return seconds >= SHORTEST_WINDOWS * windowSecondsAt(loudestPitch(segment)) && purityOf(segment) >= LEAST_PURITY;
}

function withoutEchoes(signal: Signal, segments: Segment[]): Segment[] {
  const kept: Segment[] = [];
  const sources: Segment[] = [];
  for (const segment of segments) {
    if (isEcho(signal, segment, sources.slice(-8))) continue;
    kept.push(segment);
    if (isTone(segment)) sources.push(segment);
  }
  return kept;
}

/** Traces the segments between two frames, the strongest first. Each may grow over scraps, but not over a note. */
function traceAll(signal: Signal, surveys: Surveys, segments: Segment[], from: number, to: number): Segment[] {
  const isWhole = (segment: Segment): boolean => isTone(segment) && !isFaint(segment);
  const taken = segments.filter((segment) => segment.level.length >= SCRAP_FRAMES && isWhole(segment));
  const strengths = new Map(segments.map((segment) => [segment, powerOf(segment.amplitude)]));
  for (const seed of segments.toSorted((a, b) => (strengths.get(b) as number) - (strengths.get(a) as number))) {
    const at = firstIndex(taken.length, (i) => endFrameOf(taken[i]) > seed.first);
    const hasPlace = taken[at] === seed;
    const [start, end] = [at > 0 ? endFrameOf(taken[at - 1]) : from, taken[hasPlace ? at + 1 : at]?.first ?? to];
    if (endFrameOf(seed) > end || !(isFaint(seed) ? seed.level.length >= 3 : isTone(seed))) continue;
    const { whistles } = surveys;
    const isHigh = windowSecondsAt(loudestPitch(seed)) < 0.01;
    const grown = whistles && isHigh ? trace(signal, whistles, seed, start, end) : seed;
    const isSure = !isFaint(seed) || (isTone(grown) && powerOf(grown.amplitude) > LEAST_EVIDENCE * seed.noise ** 2);
    if (isSure) taken.splice(at, Number(hasPlace), grown);
  }
  return taken;
}
