// Scores how alike two lists of notes are, from 0 to 1.
//
// Take the difference between two notes' contours in cents, with mean d and standard deviation s. With r for the shorter
// length over the longer, their likeness is r / (1 + (d / 400)²) / (1 + (s / 200)²). It is more if they fit better
// once slid against each other, or if they make the same gesture at another height or speed.
//
// A note's score is the best, over the other song's notes, of that likeness times (0.7 + 0.3 × context). The context is
// the likeness of the two notes before them, and of their timing. The similarity is the mean score over both directions,
// in which long, loud and sweeping notes count for more.

import { type Direction, directionOf } from '../analysis/direction.js';
import { type Contour, lengthOf, valueAt } from '../pitch-track.js';
import { cheapest, clamp, largest, mean, median, rms, smallest, sum } from '../statistics.js';
import { cents, dbToAmplitude } from '../units.js';

/** How one song differs from a reference. */
export interface Comparison {
  similarity: number;
  /** The mean distance between matched notes' contours, and its signed part: positive is higher. */
  pitchErrorCents: number;
  pitchOffsetCents: number;
  /** Above 1, its notes are longer than the reference's. */
  lengthRatio: number;
  /** Above 1, its notes come faster than the reference's. */
  tempoRatio: number;
  /** The share of its notes that sweep the same way as their matches. */
  sameDirection: number;
}

export interface SongSummary {
  notes: number;
  lowestHz: number;
  highestHz: number;
  noteSeconds: number;
  /** The commonest first. */
  directions: Direction[];
}

/** A note with its length taken out. */
interface Outline {
  /** Its pitch in cents, at even steps from its start to its end. */
  path: number[];
  seconds: number;
  /** From this note's start to the next one's. The last note has none. */
  untilNext?: number;
  weight: number;
  /** Under 1 for a note in the background, which is no sign that the song itself has such a note. */
  presence: number;
  direction: Direction;
}

interface Match {
  own: Outline;
  other: Outline;
  score: number;
}

const OUTLINE_POINTS = 16;
/** The errors that each halve a note's likeness: a major third in height, and a whole tone in shape. */
const HALVING_OFFSET_CENTS = 400;
const HALVING_SHAPE_CENTS = 200;
/** Two notes may slide against each other by these shares of their length, while this much of them overlaps. */
const SHIFTS = Array.from({ length: 11 }, (_, i) => (i - 5) / 25);
const LEAST_OVERLAP = 0.7;
/** No sliding brings contours this unlike together. */
const FAR_APART = 0.1;
/** A sweep says more about a song than a steady note does. */
const DOUBLING_TRAVEL_CENTS = 300;
const FOREGROUND = dbToAmplitude(-10);
/** The most that two notes get for making the same gesture, at any height, size and speed. */
const GESTURE_CREDIT = 0.55;
/** The share of a note's score that depends on what came before it, and when. */
const CONTEXT_SHARE = 0.3;
/**
 * The part of that share which is rhythm. It is small, since the same keys pressed by hand still play the same
 * song.
 */
const RHYTHM_SHARE = 0.25;
/** A note is sought among this many of the other song's, around its own place, which keeps long songs linear. */
const SEARCH_NOTES = 200;

function outlines(notes: Contour[]): Outline[] {
  const loud = FOREGROUND * largest(notes.map((note) => largest(note.amplitude)));
  return notes.map((note, i) => {
    const path = Array.from({ length: 2 * OUTLINE_POINTS + 1 }, (_, k) =>
      cents(valueAt(note.pitchHz, k / 2 / OUTLINE_POINTS), 1),
    );
    const untilNext = notes[i + 1] && notes[i + 1].startSeconds - note.startSeconds;
    return {
      path,
      seconds: lengthOf(note),
      untilNext,
      weight:
        lengthOf(note) *
        Math.sqrt(mean(note.amplitude) * (1 + (largest(path) - smallest(path)) / DOUBLING_TRAVEL_CENTS)),
      presence: Math.min(1, Math.sqrt(largest(note.amplitude) / loud)),
      direction: directionOf(note),
    };
  });
}

function closeness(a: number, b: number): number {
  return Math.min(a, b) / Math.max(a, b) || 0;
}

/** From 0 to 1, how alike two runs of pitches are in height and in shape. */
function contourLikeness(differenceAt: (share: number) => number): number {
  let [total, squares] = [0, 0];
  for (let k = 0; k < OUTLINE_POINTS; k++) {
    const difference = differenceAt((k + 0.5) / OUTLINE_POINTS);
    total += difference;
    squares += difference ** 2;
  }
  const offset = total / OUTLINE_POINTS;
  const shapeVariance = Math.max(0, squares / OUTLINE_POINTS - offset * offset);
  return 1 / (1 + (offset / HALVING_OFFSET_CENTS) ** 2) / (1 + shapeVariance / HALVING_SHAPE_CENTS ** 2);
}

function gestureLikeness(a: Outline, b: Outline): number {
  if (a.direction !== b.direction || a.direction === 'flat') return 0;
  const [first, second] = [a, b].map(({ path }) => path.map((value) => value - path[OUTLINE_POINTS]));
  const correlation = sum(first.map((value, k) => value * second[k])) / first.length / rms(first) / rms(second);
  const sameScale = closeness(a.seconds, b.seconds) * closeness(rms(first), rms(second));
  const octaves = (a.path[OUTLINE_POINTS] - b.path[OUTLINE_POINTS]) / 1200;
  return (GESTURE_CREDIT * Math.max(0, correlation) ** 2 * sameScale ** 0.25) / (1 + octaves ** 2);
}

/** The best of three readings: one is the other stretched, or with its ends blurred by a room, or they only move alike. */
function likeness(a: Outline, b: Outline): number {
  const longer = Math.max(a.seconds, b.seconds);
  const stretched = contourLikeness((share) => valueAt(a.path, share) - valueAt(b.path, share));
  let best = Math.max(closeness(a.seconds, b.seconds) * stretched, gestureLikeness(a, b));
  if (stretched < FAR_APART || closeness(a.seconds, b.seconds) < LEAST_OVERLAP) return best;
  for (const shift of SHIFTS) {
    const start = shift * longer + (a.seconds - b.seconds) / 2;
    const [from, to] = [Math.max(0, start), Math.min(a.seconds, start + b.seconds)];
    const credit = (to - from) / longer < LEAST_OVERLAP ? 0 : Math.sqrt((to - from) / Math.sqrt(a.seconds * b.seconds));
    if (credit <= best) continue;
    const differenceAt = (share: number): number => {
      const seconds = from + share * (to - from);
      return valueAt(a.path, seconds / a.seconds) - valueAt(b.path, (seconds - start) / b.seconds);
    };
    best = Math.max(best, credit * contourLikeness(differenceAt));
  }
  return best;
}

/** From 0 to 1, how alike two notes are in height, shape and length. */
export function noteLikeness(a: Contour, b: Contour): number {
  const [first, second] = outlines([a, b]);
  return likeness(first, second);
}

/** Aligns by each note and the one before it, so that a phrase may repeat any number of times. */
function matchNotes(own: Outline[], others: Outline[]): Match[] {
  const context = (i: number, j: number): number => {
    if (i === 0) return j === 0 ? 1 : 0.5;
    // The other song may be heard as starting again, after a pause of any length.
    if (j === 0) return likeness(own[i - 1], others[others.length - 1]);
    const rhythm = closeness(own[i - 1].untilNext ?? 0, others[j - 1].untilNext ?? 0);
    return likeness(own[i - 1], others[j - 1]) * (1 - RHYTHM_SHARE + RHYTHM_SHARE * rhythm);
  };
  return own.map((note, i) => {
    const first = Math.floor(
      clamp((i * others.length) / own.length - SEARCH_NOTES / 2, 0, Math.max(0, others.length - SEARCH_NOTES)),
    );
    const candidates = others.slice(first, first + SEARCH_NOTES).map((other, k) => {
      // Starting again is no excuse for a rhythm that the other song shows to be different.
      const excused = first + k === 0 && others.slice(1, SEARCH_NOTES).some((later) => likeness(other, later) > 0.9);
      const credit = excused && i > 0 ? 0 : context(i, first + k);
      return {
        own: note,
        other,
        score:
          Math.min(1, other.presence / note.presence) *
          likeness(note, other) *
          (1 - CONTEXT_SHARE + CONTEXT_SHARE * credit),
      };
    });
    return cheapest(candidates, (match) => -match.score);
  });
}

function weightedMean(matches: Match[], value: (match: Match) => number): number {
  return sum(matches.map((match) => match.own.weight * value(match))) / sum(matches.map((match) => match.own.weight));
}

/** Both songs must have notes. */
export function compareNotes(reference: Contour[], notes: Contour[]): Comparison {
  const [expected, heard] = [outlines(reference), outlines(notes)];
  const matches = matchNotes(heard, expected);
  const differences = ({ own, other }: Match): number[] =>
    own.path.flatMap((value, k) => (k % 2 ? value - other.path[k] : []));
  const lengthRatio = Math.exp(weightedMean(matches, ({ own, other }) => Math.log(own.seconds / other.seconds)));
  return {
    similarity: mean([matches, matchNotes(expected, heard)].map((side) => weightedMean(side, (match) => match.score))),
    pitchErrorCents: weightedMean(matches, (match) => mean(differences(match).map(Math.abs))),
    pitchOffsetCents: weightedMean(matches, (match) => mean(differences(match))),
    lengthRatio,
    tempoRatio: tempoRatio(matches) || 1 / lengthRatio,
    sameDirection: weightedMean(matches, ({ own, other }) => Number(own.direction === other.direction)),
  };
}

/** The time that the reference takes over the matched notes, against the time that they take here. */
function tempoRatio(matches: Match[]): number {
  const timed = matches.flatMap(({ own, other }) =>
    own.untilNext && other.untilNext ? [[other.untilNext, own.untilNext]] : [],
  );
  const usual = median(timed.map(([theirs, ours]) => theirs / ours));
  // A pause between two songs is not tempo.
  const steady = timed.filter(([theirs, ours]) => closeness(theirs / ours, usual) > 1 / 3);
  return sum(steady.map(([theirs]) => theirs)) / sum(steady.map(([, ours]) => ours));
}

export function summariseNotes(notes: Contour[]): SongSummary {
  const all = outlines(notes);
  const shareOf = (direction: Direction): number =>
    sum(all.filter((note) => note.direction === direction).map((note) => note.weight)) /
    sum(all.map((note) => note.weight));
  return {
    notes: notes.length,
    lowestHz: smallest(notes.map((note) => smallest(note.pitchHz))),
    highestHz: largest(notes.map((note) => largest(note.pitchHz))),
    noteSeconds: median(notes.map(lengthOf)),
    directions: [...new Set(all.map((note) => note.direction))]
      .filter((direction) => shareOf(direction) >= 0.15)
      .sort((a, b) => Math.round(10 * (shareOf(b) - shareOf(a)))),
  };
}
