// The located notes of a rough recording in; their clock, lengths and contours out, pooled over each note's repeats.
// Firmware plays a note the same way every time, so the repeats that came through best speak for the rest.

import type { Signal } from '../../signal.js';
import { cheapest, groupBy, largest, median, smallest } from '../../statistics.js';
import { cents } from '../../units.js';
import type { PlayedStep, Step } from '../locate/align.js';
import { boardStretch, type FittedNote } from '../locate/clock.js';
import { type CoherentFit, type Freedom, fitCoherently } from '../locate/coherent-fit.js';
import type { Detections } from '../locate/detections.js';
import { RECOGNISED_PRESENCE } from '../locate/hypotheses.js';
import { matchNote } from '../locate/matched-filter.js';
import { endOf, kindOf } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import type { Measures, PlayedNote, Pooled } from './played-note.js';

interface Repeat {
  step: PlayedStep;
  fit: CoherentFit;
  /** Whether the fit is of another contour than the song's. */
  isDetuned: boolean;
  /** A slightly wrong contour, where the song's own still serves to time the note. */
  closer?: CoherentFit;
  /** The note that follows it in both the song and the capture, after a pause of a fixed length. */
  next?: Repeat;
}

/** With the direct sound as loud as all its echoes, the coherence is about 0.6. A wrong contour has under 0.3. */
const LEAST_COHERENCE = 0.4;
const PLAIN_COHERENCE = 0.6;
/** A fit this near the best one is as good, given what echoes add by chance. */
const AS_GOOD = 0.8;
const MOST_CONTOURS = 4;
/** A codec moves each repeat by a millisecond, and idle ticks add a little. */
const TEMPO_PRECISION = 0.004;
/** With this much coherence, no other contour could do clearly better. */
const FULL_COHERENCE = 0.93;
/** With less of its contour at its onset, a note is plainly another. Shifted, part of a sweep would still fit. */
const LEAST_PRESENCE = 0.15;
/** Between repeats of one note a room's delays cancel, so that the song's period is known to this. */
const PERIOD_SECONDS = 0.004;
/** One note's edge can be this far out, under an echo or after a noise suppressor. */
const ROUGH_EDGE_SECONDS = 0.015;
/** Pitches this far apart are not one, even through a room. */
const NEW_PITCH_CENTS = 50;

function agreeing(pitches: number[]): number[] {
  return pitches.filter((hz) => Math.abs(cents(hz, median(pitches))) < NEW_PITCH_CENTS);
}

function bestOf<T>(items: T[], fitOf: (item: T) => CoherentFit): T[] {
  const least = Math.max(LEAST_COHERENCE, AS_GOOD * largest(items.map((item) => fitOf(item).coherence)));
  return items.filter((item) => fitOf(item).coherence >= least);
}

function fitRepeat(capture: Signal, { expected, hypothesis }: PlayedStep, freedom: Freedom): CoherentFit {
  const { startSeconds, lowered, asWritten, presence } = hypothesis;
  const isApart =
    Math.abs(startSeconds - asWritten.startSeconds) > 0.001 || Math.abs(lowered - asWritten.stretch) > 0.005;
  const seeds = [
    { startSeconds, stretch: lowered },
    ...(isApart && presence > LEAST_PRESENCE && freedom === 'stretch' ? [asWritten] : []),
  ];
  const fit = cheapest(
    seeds.map((seed) => fitCoherently(capture, expected.shape, seed, freedom)),
    ({ coherence }) => -coherence,
  );
  return fit.coherence < LEAST_COHERENCE ? { ...fit, startSeconds, stretch: lowered } : fit;
}

/** Fits a note's repeats as written, at any speed. Only if another contour fits them clearly better is that one taken. */
function fitKind(capture: Signal, steps: PlayedStep[]): Repeat[] {
  const topOf = (fits: CoherentFit[]): number => largest(fits.map((fit) => fit.coherence));
  // Part of a wrong sweep can fit once, by luck and a shift. It does not outvote repeats that are plainly another.
  const isForeign = steps.filter(({ hypothesis }) => hypothesis.presence < LEAST_PRESENCE).length > steps.length / 2;
  const written = steps.map((step) => {
    const fit = fitRepeat(capture, step, 'stretch');
    return isForeign && fit.coherence < AS_GOOD ? { ...fit, coherence: 0 } : fit;
  });
  const free =
    topOf(written) > FULL_COHERENCE
      ? []
      : steps.slice(0, MOST_CONTOURS).map((step) => fitRepeat(capture, step, 'contour'));
  // With so much freedom, a garbled repeat can fit some contour by chance. A wrong formula gives the same one each time.
  const pitches = bestOf(free, (fit) => fit).map((fit) => fit.pitchHz(0.7 * steps[0].expected.shape.seconds));
  const agrees = agreeing(pitches).length > free.length / 2;
  const isCloser = agrees && topOf(free) > FULL_COHERENCE - 0.1 && 1 - topOf(written) > 2 * (1 - topOf(free));
  const isDetuned = agrees && topOf(written) < AS_GOOD * topOf(free);
  return steps.map((step, i) => ({
    step,
    isDetuned,
    closer: isCloser ? free[i] : undefined,
    fit: isDetuned ? (free[i] ?? fitRepeat(capture, step, 'contour')) : written[i],
  }));
}

/** How much longer the time from one note's start to a later one's is than the song says. */
function lateness(from: Repeat, to: Repeat, clock: number): number {
  return (
    to.fit.startSeconds -
    from.fit.startSeconds -
    clock * (to.step.expected.startSeconds - from.step.expected.startSeconds)
  );
}

/** Each well-followed note with its next such repeat. A room delays both alike. */
function periodsOf(kinds: Repeat[][]): [Repeat, Repeat][] {
  return kinds.flatMap((kind) => {
    const followed = bestOf(kind, ({ fit }) => fit);
    return followed.flatMap((from): [Repeat, Repeat][] => {
      let to = from.next;
      while (to && !(followed.includes(to) && to.step.expected.startSeconds - endOf(from.step.expected) > 0.01))
        to = to.next;
      return to ? [[from, to]] : [];
    });
  });
}

function tempoOf(pairs: [Repeat, Repeat][]): number {
  return median(
    pairs.map(
      ([from, to]) => 1 + lateness(from, to, 1) / (to.step.expected.startSeconds - from.step.expected.startSeconds),
    ),
  );
}

/** A kind's own stretch, if the matched filter shows one. */
function stretchOf(kind: Repeat[]): number | undefined {
  const followed = bestOf(kind, ({ fit }) => fit);
  return followed.length > 0 && !kind[0].isDetuned ? median(followed.map(({ fit }) => fit.stretch)) : undefined;
}

function isPlayedAt(kind: Repeat[], stretch: number): boolean {
  return Math.abs((stretchOf(kind) ?? Infinity) / stretch - 1) < kind[0].fit.precision;
}

/** The board's tick over the reference's, and how far that may be out. */
function clockOf(kinds: Repeat[][], tolerances: Tolerances): { stretch?: number; precision: number } {
  const surest = (some: Repeat[][]): Repeat[] | undefined =>
    cheapest(
      some.filter((kind) => stretchOf(kind)),
      ([{ fit }]) => fit.precision,
    );
  // The time from one repeat to the next gives the clock best, if the pitch agrees with it.
  const [period, guide] = [tempoOf(periodsOf(kinds)), surest(kinds)];
  if (guide && isPlayedAt(guide, period) && kinds.every((kind) => !stretchOf(kind) || isPlayedAt(kind, period)))
    return { stretch: period, precision: TEMPO_PRECISION };

  const tempo = tempoOf(kinds.flat().flatMap((from): [Repeat, Repeat][] => (from.next ? [[from, from.next]] : [])));
  const notes = kinds.flatMap((kind) => {
    const own = stretchOf(kind);
    const stretch = own ?? 1;
    // Ends are blurred, so where the pauses are fixed the tempo stands in for the lengths.
    const lengthRatio = Math.abs(tempo - stretch) > Math.abs(tempo - 1) ? 1 : stretch;
    return kind.map(
      ({ step: { expected }, fit: { startSeconds, precision } }): FittedNote => ({
        expected,
        phaseFit: { startSeconds, stretch, holds: own !== undefined, certainty: precision ** -4, precision },
        heardEnd: startSeconds + expected.shape.seconds * lengthRatio,
      }),
    );
  });
  const stretch = boardStretch(
    notes.sort((a, b) => a.phaseFit.startSeconds - b.phaseFit.startSeconds),
    tolerances,
  );
  return { stretch, precision: surest(kinds.filter((kind) => isPlayedAt(kind, stretch ?? 1)))?.[0].fit.precision ?? 0 };
}

/** Whether a heard end that is far from the due one is the note's doing, and not an echo's or a fade's. */
function isTrueEnd(
  capture: Signal,
  detections: Detections,
  {
    step: {
      expected: { shape },
      hypothesis,
    },
    fit,
  }: Repeat,
): boolean {
  if (fit.coherence < LEAST_COHERENCE) return hypothesis.presence > RECOGNISED_PRESENCE;
  const { startSeconds, stretch } = fit;
  const whole = { startSeconds, endSeconds: startSeconds + shape.seconds * stretch, pace: stretch, lowered: stretch };
  // A small speaker or a dull room loses the top of a sweep, little by little, just as if it ended there.
  const isAtTop = shape.pitchHz(shape.seconds) > 1.2 * shape.pitchHz(0);
  if (hypothesis.endSeconds < whole.endSeconds && isAtTop && fit.coherence < PLAIN_COHERENCE) return false;
  if (hypothesis.endSeconds < whole.endSeconds)
    return (
      matchNote(capture, shape, whole).logLikelihood <
      matchNote(capture, shape, { ...whole, endSeconds: hypothesis.endSeconds }).logLikelihood - 1
    );
  const pitches = shape.blocks.map((block) => block.pitchHz / stretch);
  const heard = detections.pitchAt((whole.endSeconds + hypothesis.endSeconds) / 2) ?? Number.NaN;
  return cents(heard, largest(pitches)) > NEW_PITCH_CENTS || cents(smallest(pitches), heard) > NEW_PITCH_CENTS;
}

/** How much longer than it should be a kind of note lasts. The next note's start tells best. */
function overhangOf(capture: Signal, detections: Detections, kind: Repeat[], clock: number, allowed: number): number {
  const { seconds } = kind[0].step.expected.shape;
  const heardOf = ({ step, fit }: Repeat): number => step.hypothesis.endSeconds - fit.startSeconds - seconds * clock;
  const heard = median(kind.map(heardOf));
  const spaced = median(kind.flatMap((repeat) => (repeat.next ? [lateness(repeat, repeat.next, clock)] : [])));
  const stretched = seconds * ((stretchOf(kind) ?? clock) - clock);
  // Where the song keeps its period, a lower pitch is no overrun unless the note is plainly longer too.
  const least = allowed > ROUGH_EDGE_SECONDS ? allowed : allowed / 2;
  const isNearer = (measured: number, supposed: number): boolean => Math.abs(measured - supposed) < Math.abs(measured);
  if (
    Math.abs(stretched) > least &&
    !isPlayedAt(kind, clock) &&
    (isNearer(spaced, stretched) || isNearer(heard, stretched))
  )
    return stretched;
  if (Math.abs(spaced) > allowed) {
    const runsOn = kind.some(
      ({ step, next }) => next && next.step.expected.startSeconds - endOf(step.expected) < ROUGH_EDGE_SECONDS,
    );
    return runsOn || isNearer(heard, spaced) ? spaced : 0;
  }
  const sure = kind.filter(
    (repeat) =>
      Math.abs(heardOf(repeat)) > Math.min(allowed, ROUGH_EDGE_SECONDS) && isTrueEnd(capture, detections, repeat),
  );
  return sure.length > kind.length / 2 && Math.abs(heard) > allowed ? heard : 0;
}

function contourOf(detections: Detections, kind: Repeat[], clock: number): Pooled {
  const { shape } = kind[0].step.expected;
  const closer = kind.flatMap((repeat) => repeat.closer ?? []);
  if (closer.length === 0 && isPlayedAt(kind, clock)) return { isFollowed: true, pitchHz: shape.pitchHz };
  const fits = bestOf(closer.length > 0 ? closer : kind.map(({ fit }) => fit), (fit) => fit);
  const fitted = (seconds: number): number =>
    median(
      fits.map(
        ({ pitchHz, stretch }) => (pitchHz(Math.min(shape.seconds, (seconds * clock) / stretch)) * clock) / stretch,
      ),
    );
  if (fits.length > 0) return { isFollowed: true, pitchHz: fitted };
  const pitchHz = (seconds: number): number | undefined => {
    const heard = kind.flatMap(({ fit }) => detections.pitchAt(fit.startSeconds + seconds * clock) ?? []);
    return agreeing(heard).length > kind.length / 2 ? median(heard) * clock : undefined;
  };
  return { isFollowed: false, pitchHz };
}

/** Its tolerances are the user's, widened to what this recording can show. */
export function measurePooled(
  capture: Signal,
  detections: Detections,
  steps: Step[],
  tolerances: Tolerances,
): Measures & { tolerances: Tolerances } {
  const kinds = groupBy(
    steps.filter((step) => step.kind === 'played'),
    ({ expected }) => kindOf(expected.shape),
  ).map((kind) => fitKind(capture, kind));
  const ofStep = new Map<Step, Repeat>(kinds.flat().map((repeat) => [repeat.step, repeat]));
  const notes = steps.filter((step) => step.kind !== 'extra' || step.like);
  for (const [i, step] of tolerances.anyGaps ? [] : notes.entries())
    if (ofStep.has(step)) (ofStep.get(step) as Repeat).next = ofStep.get(notes[i + 1]);
  const { stretch, precision } = clockOf(kinds, tolerances);
  const clock = stretch ?? 1;
  const period = Math.abs(median(periodsOf(kinds).map(([from, to]) => lateness(from, to, clock))));
  const roughness =
    period < PERIOD_SECONDS ? 2 * ROUGH_EDGE_SECONDS : Math.min(ROUGH_EDGE_SECONDS, 0.4 * period || Infinity);
  const timeSeconds = Math.max(tolerances.timeSeconds, roughness);

  const played = kinds.flatMap((kind) => {
    const overhang = overhangOf(capture, detections, kind, clock, timeSeconds);
    const pooled = contourOf(detections, kind, clock);
    const ownStretch = isPlayedAt(kind, clock) ? clock : stretchOf(kind);
    return kind.map(({ step: { expected, hypothesis }, fit: { startSeconds } }): PlayedNote => {
      const { shape } = expected;
      const endSeconds = startSeconds + shape.seconds * clock + overhang;
      return {
        expected,
        shape,
        hypothesis,
        startSeconds,
        endSeconds,
        ownStretch,
        pooled,
        blocks: () => [],
        levels: () => [],
        gain: 1,
      };
    });
  });
  return {
    played: played.sort((a, b) => a.startSeconds - b.startSeconds),
    stretch,
    response: () => 1,
    tolerances: { ...tolerances, timeSeconds, clockPpm: tolerances.clockPpm + 1e6 * precision },
  };
}
