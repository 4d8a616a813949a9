// Fits the recorder's gain at each pitch to the notes' sustains. Dividing by it gives each note's envelope as the DAC played it.

import type { Placement } from '../../analysis/tone.js';
import { memoized } from '../../memo.js';
import { valueAt } from '../../pitch-track.js';
import { clamp, dot, interpolate, LeastSquares, mean, median, tabulate } from '../../statistics.js';
import type { HeardNote } from './heard-note.js';
import type { Shape } from './shape.js';

/** The gain from the reference to the capture at each pitch: the recorder's level and every filter on the way. */
export type ChannelResponse = (pitchHz: number) => number;

/** One block's level in the capture and in the reference, each as a share of the note's own. */
export interface LevelPoint {
  seconds: number;
  pitchHz: number;
  heard: number;
  expected: number;
}

interface Placed {
  shape: Shape;
  sound: HeardNote;
  fit: Placement;
}

/** A table this fine keeps the corners of a ramp. */
const STEPS_PER_BLOCK = 4;
const SUSTAIN_SHARE = 0.85;
/** A gentle filter fits the sustains to this share. Past it, a steep one is tried. */
const GENTLE_MISFIT = 0.012;

/** The reference's level at each time in a note, as a share of its usual one. It is read from an even table, with no search. */
export const writtenLevelOf = memoized(({ heard: { track, level } }: Shape): ((seconds: number) => number) => {
  const first = track.seconds[0];
  const length = track.seconds[track.seconds.length - 1] - first;
  const steps = STEPS_PER_BLOCK * track.seconds.length;
  const levels = tabulate(
    steps + 1,
    (i) => interpolate(track.seconds, track.amplitude, first + (length * i) / steps) / level,
  );
  return (seconds) => (seconds >= first && seconds <= first + length ? valueAt(levels, (seconds - first) / length) : 0);
});

/** The blocks that both notes have. `heard` is the capture's amplitude over the reference's level. */
function pairedLevels({ shape, sound: { track }, fit }: Placed): LevelPoint[] {
  const writtenLevel = writtenLevelOf(shape);
  const points: LevelPoint[] = [];
  for (let k = 0; k < track.seconds.length; k++) {
    const seconds = (track.seconds[k] - fit.startSeconds) / fit.stretch;
    const expected = writtenLevel(seconds);
    if (expected > 0)
      points.push({ seconds, pitchHz: track.pitchHz[k], heard: track.amplitude[k] / shape.heard.level, expected });
  }
  return points;
}

/** Fits 1/gain² as d/f² plus a polynomial in f², which is exact for AC coupling and a low-pass of up to four poles. */
export function fitChannelResponse(notes: Placed[]): ChannelResponse {
  const points = notes.flatMap((note) =>
    pairedLevels(note)
      .filter(({ expected }) => expected > SUSTAIN_SHARE)
      .map(({ pitchHz, heard, expected }) => ({ hz: pitchHz, gain: heard / expected })),
  );
  const [usualHz, usualGain] = [median(points.map((point) => point.hz)), median(points.map((point) => point.gain))];
  if (!(usualGain > 0)) return () => 1;

  const withPoles = (poles: number): { response: ChannelResponse; misfit: number } => {
    const termsAt = (hz: number): number[] => {
      const square = (hz / usualHz) ** 2;
      const terms = [1 / square + square - 2, 1];
      for (let power = 1; power <= poles; power++) terms.push(terms[power] * (square - 1));
      return terms;
    };
    const fit = new LeastSquares(poles + 2);
    for (const { hz, gain } of points)
      fit.add(termsAt(hz), (usualGain / Math.max(gain, 1e-3 * usualGain)) ** 2, (gain / usualGain) ** 4);
    // A song of few pitches says little about the bends, which are then held near zero.
    for (const [term, firmness] of [1e-3, 0, 1e-5, 1e-3, 1e-3, 1e-3].slice(0, poles + 2).entries()) {
      fit.add(
        termsAt(usualHz).map((_, k) => Number(k === term)),
        0,
        firmness * points.length,
      );
    }
    const coefficients = fit.solve();
    const response: ChannelResponse = (hz) => usualGain / Math.sqrt(clamp(dot(termsAt(hz), coefficients), 0.01, 1e4));
    return { response, misfit: Math.sqrt(mean(points.map(({ hz, gain }) => (gain / response(hz) - 1) ** 2))) };
  };
  const gentle = withPoles(2);
  const steep = gentle.misfit > GENTLE_MISFIT ? withPoles(4) : gentle;
  return (steep.misfit < gentle.misfit / 1.5 ? steep : gentle).response;
}

/** A note's envelope with the response taken out, and its own gain beside the rest of the song. */
export function levelsOf(note: Placed, response: ChannelResponse): { points: LevelPoint[]; gain: number } {
  const points = pairedLevels(note);
  for (const point of points) point.heard /= response(point.pitchHz);
  const sustain = points.filter(({ expected }) => expected > SUSTAIN_SHARE);
  const gain = median(tabulate(sustain.length, (k) => sustain[k].heard / sustain[k].expected));
  for (const point of points) point.heard /= gain;
  return { points, gain };
}
