// The repeats of one note in a rough recording in; the coherent fit of each out, as written or with another contour.

import type { Signal } from '../../signal.js';
import { cheapest, largest, median } from '../../statistics.js';
import { cents } from '../../units.js';
import type { PlayedStep } from '../locate/align.js';
import { type CoherentFit, type Freedom, fitCoherently } from '../locate/coherent-fit.js';

export interface Repeat {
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
export const LEAST_COHERENCE = 0.4;
export const PLAIN_COHERENCE = 0.6;
/** A fit this near the best one is as good, given what echoes add by chance. */
const AS_GOOD = 0.8;
const MOST_CONTOURS = 4;
/** With this much coherence, no other contour could do clearly better. */
const FULL_COHERENCE = 0.93;
/** With less of its contour at its onset, a note is plainly another. Shifted, part of a sweep would still fit. */
const LEAST_PRESENCE = 0.15;
/** Pitches this far apart are not one, even through a room. */
export const NEW_PITCH_CENTS = 50;

export function agreeing(pitches: number[]): number[] {
  return pitches.filter((hz) => Math.abs(cents(hz, median(pitches))) < NEW_PITCH_CENTS);
}

export function bestOf<T>(items: T[], fitOf: (item: T) => CoherentFit): T[] {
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
export function fitKind(capture: Signal, steps: PlayedStep[]): Repeat[] {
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
