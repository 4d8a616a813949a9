// Chooses one tone in each frame by Viterbi's algorithm: the most salient path that does not leap without cause.

import { clamp } from '../../statistics.js';
import { amplitudeToDb, cents } from '../../units.js';
import { MOST_TONES } from './harmonics.js';
import type { PeakFrame } from './peaks.js';

/** The path may move this far in a frame for nothing: as fast as a cardinal's down-sweep. */
const FREE_GLIDE_CENTS = 50;
const GLIDE_DB_PER_CENT = 0.25;
/** A leap must win this many decibels, summed over frames, so that an echo's flicker does not draw the path away. */
const LEAP_DB = 35;

/** All paths have merged long before this, so an endless tone can be decided in parts. */
const MOST_UNDECIDED = 20_000;

/** The tone that was chosen in each frame. */
export interface Path {
  pitchHz: number[];
  /** Its amplitude, with its harmonics. */
  amplitude: number[];
  /** The amplitude of the whole sound. */
  level: number[];
}

/** It takes frames one at a time and keeps only their numbers, so that a long sound is no burden to the heap. */
export class PathFinder {
  private path: Path = { pitchHz: [], amplitude: [], level: [] };
  private undecided = 0;
  /** These hold `MOST_TONES` places for each undecided frame. */
  private readonly hz = new Float64Array(MOST_TONES * MOST_UNDECIDED);
  private readonly amplitudes = new Float64Array(MOST_TONES * MOST_UNDECIDED);
  private readonly totals = new Float64Array(MOST_TONES * MOST_UNDECIDED);
  private readonly cameFrom = new Int32Array(MOST_TONES * MOST_UNDECIDED);
  private readonly pitches = new Float64Array(MOST_TONES * MOST_UNDECIDED);
  /** How many tones the last frame had. */
  private choices = 0;

  add({ tones, level }: PeakFrame): void {
    const { hz, amplitudes, totals, cameFrom, pitches } = this;
    const here = MOST_TONES * this.undecided;
    for (let k = 0; k < tones.length; k++) {
      const pitch = cents(tones[k].hz, 1);
      let best = here === 0 ? 0 : -Infinity;
      for (let j = here - MOST_TONES, end = j + this.choices; j >= 0 && j < end; j++) {
        const leap = Math.abs(pitch - pitches[j]) - FREE_GLIDE_CENTS;
        const total = totals[j] - clamp(leap * GLIDE_DB_PER_CENT, 0, LEAP_DB);
        if (total <= best) continue;
        cameFrom[here + k] = j;
        best = total;
      }
      hz[here + k] = tones[k].hz;
      amplitudes[here + k] = tones[k].amplitude;
      pitches[here + k] = pitch;
      totals[here + k] = k === 0 ? best : best + amplitudeToDb(tones[k].salience / tones[0].salience);
    }
    this.choices = tones.length;
    this.path.level.push(level);
    if (++this.undecided === MOST_UNDECIDED) this.decide();
  }

  /** The path through the frames that were added since the last was taken. */
  take(): Path {
    this.decide();
    const { path } = this;
    this.path = { pitchHz: [], amplitude: [], level: [] };
    return path;
  }

  private decide(): void {
    const last = MOST_TONES * (this.undecided - 1);
    let place = last;
    for (let j = last; j < last + this.choices; j++) if (this.totals[j] > this.totals[place]) place = j;
    const places: number[] = [];
    for (; this.undecided > 0; this.undecided--, place = this.cameFrom[place]) places.push(place);
    for (let i = places.length - 1; i >= 0; i--) {
      this.path.pitchHz.push(this.hz[places[i]]);
      this.path.amplitude.push(this.amplitudes[places[i]]);
    }
    this.choices = 0;
  }
}
