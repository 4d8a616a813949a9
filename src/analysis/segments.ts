import { clamp, largest, smallest } from '../statistics.js';
import { cents, dbToAmplitude } from '../units.js';
import type { Ridge } from './ridge.js';

/** A dip this deep parts two notes even at one pitch. Echoes make shallower ones inside a note. */
const PARTING_DIP = dbToAmplitude(-14);
/** A shallower dip parts them if the pitch steps across it. */
const STEPPED_DIP = dbToAmplitude(-6);
const STEP_CENTS = 130;
/** From one frame to the next, no voice glides this far. */
const LEAP_CENTS = 250;
/** A leap at a level this steady is one note that changes pitch, as a list of pitches or a buzzer's sweep does. */
const STEADY_LEVEL = dbToAmplitude(-1.2);
/** Half the short window: the frames that one event can disturb. */
const NEAR_FRAMES = 4;
/** An echo is at least this much fainter than its note. */
export const ECHO_LEVEL = dbToAmplitude(-9);
/** A note's own decay never swells again by this much. */
const SWELL = dbToAmplitude(1);

/** Cuts a ridge where one note ends and the next begins, and where a note gives way to its echo. */
export function splitRidge(ridge: Ridge): Ridge[] {
  return cut(ridge, [...leaps(ridge), ...dips(ridge)]).flatMap((part) => cut(part, echoStart(part)));
}

function cut(ridge: Ridge, places: number[]): Ridge[] {
  const cuts = [...new Set([0, ...places, ridge.level.length])].sort((a, b) => a - b);
  return cuts.slice(1).map((end, i) => ({
    first: ridge.first + cuts[i],
    pitchHz: ridge.pitchHz.slice(cuts[i], end),
    amplitude: ridge.amplitude.slice(cuts[i], end),
    level: ridge.level.slice(cuts[i], end),
  }));
}

function echoStart({ level }: Ridge): number[] {
  const peak = largest(level);
  let lowest = level.findLastIndex((value) => value > ECHO_LEVEL * peak);
  for (let i = lowest; i < level.length; i++) {
    if (level[i] < level[lowest]) lowest = i;
    // Once the level is this low, the ramp's line finds the end without help.
    else if (level[i] > SWELL * level[lowest]) return level[lowest] > 0.02 * peak ? [lowest] : [];
  }
  return [];
}

/** Whether a step only hurries a fast glide on, as it does where an echo masks the middle of a sweep. */
function continuesGlide(pitchHz: number[], before: number, step: number): boolean {
  const glide = cents(pitchHz[Math.max(0, before)], pitchHz[Math.max(0, before - 3 * NEAR_FRAMES)]);
  return Math.abs(glide) > STEP_CENTS && step / glide > 0 && step / glide < 3;
}

function leaps({ pitchHz, level }: Ridge): number[] {
  return pitchHz.flatMap((hz, i) => {
    const step = i === 0 ? 0 : cents(hz, pitchHz[i - 1]);
    if (Math.abs(step) < LEAP_CENTS || continuesGlide(pitchHz, i - 1, step)) return [];
    const around = level.slice(Math.max(0, i - 4 * NEAR_FRAMES), i + 4 * NEAR_FRAMES);
    return smallest(around) > STEADY_LEVEL * largest(around) ? [] : [i];
  });
}

function dips({ pitchHz, level }: Ridge): number[] {
  const { valleys, tops } = turningPoints(level);
  const pitchAt = (i: number): number => pitchHz[clamp(i, 0, pitchHz.length - 1)];
  return valleys.filter((valley, k) => {
    if (level[valley] < PARTING_DIP * Math.min(tops[k], tops[k + 1])) return true;
    // The step is what the glides on either side do not account for.
    const glide = (from: number): number => cents(pitchAt(valley + from + 2 * NEAR_FRAMES), pitchAt(valley + from));
    const across = glide(-NEAR_FRAMES);
    if (continuesGlide(pitchHz, valley - NEAR_FRAMES, across)) return false;
    return Math.min(...[-3, 1].map((side) => Math.abs(across - glide(side * NEAR_FRAMES)))) > STEP_CENTS;
  });
}

/** The valleys that the level falls into and climbs out of by `STEPPED_DIP`, and the tops on either side of each. */
function turningPoints(level: number[]): { valleys: number[]; tops: number[] } {
  const [valleys, tops] = [[] as number[], [0]];
  let lowest = -1;
  level.forEach((value, i) => {
    const last = tops.length - 1;
    if (lowest < 0) {
      tops[last] = Math.max(tops[last], value);
      if (value < STEPPED_DIP * tops[last]) lowest = i;
    } else if (value < level[lowest]) lowest = i;
    else if (level[lowest] < STEPPED_DIP * value) {
      valleys.push(lowest);
      tops.push(value);
      lowest = -1;
    }
  });
  return { valleys, tops };
}
