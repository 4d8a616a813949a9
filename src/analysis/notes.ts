import { lengthOf, type Note, valueAt } from '../pitch-track.js';
import { type Signal, secondsOf } from '../signal.js';
import { fitPolynomial, interpolate, largest, polynomialAt, smallest, sum } from '../statistics.js';
import { dbToAmplitude } from '../units.js';
import { measureRamps } from './ramps.js';
import { FRAME_SECONDS, findRidges, type Ridge, windowSecondsAt } from './ridge.js';
import { ECHO_LEVEL, splitRidge } from './segments.js';
import { followTone, phaseLaw } from './tone.js';

/** Fainter than this beside the loudest note, a sound is background. */
const FAINTEST_NOTE = dbToAmplitude(-32);
/** A click lasts one window. A note has to outlast that. */
const SHORTEST_WINDOWS = 1.25;
/** The leading tone's least share of the power. In a burst of noise it has about a twentieth. */
const LEAST_PURITY = 0.1;
/** Frames fainter than this beside their note's peak are led by noise or by a neighbour. */
const TRUSTED_LEVEL = dbToAmplitude(-26);
/** A contour is extended along a parabola only if that fits it to this share of the pitch. */
const SMOOTH_SHARE = 0.002;

/** An echo follows its note within this time. */
const ECHO_SECONDS = 0.25;
/** An echo swells out of what is already ringing. A note that rises this far from its start is a new one. */
const FRESH_ONSET = dbToAmplitude(-22);

/** Finds the notes in a signal, with their true ends, their ramps and their pitch contours. */
export function findNotes(signal: Signal): Note[] {
  const found: { note: Note; swells: boolean }[] = [];
  let loudest = 0;
  for (const ridge of findRidges(signal)) {
    for (const part of splitRidge(ridge)) {
      const peak = largest(part.amplitude);
      const note = peak >= FAINTEST_NOTE * loudest && isTone(part) ? measureNote(signal, part, ridge) : undefined;
      if (!note) continue;
      loudest = Math.max(loudest, note.peak);
      found.push({ note, swells: part.first > ridge.first && part.level[0] > FRESH_ONSET * largest(part.level) });
    }
  }
  const notes: Note[] = [];
  for (const { note, swells } of found) {
    if (note.peak >= FAINTEST_NOTE * loudest && !(swells && isEcho(note, notes.slice(-3)))) notes.push(note);
  }
  return notes;
}

function loudestPitch({
  pitchHz,
  amplitude,
}: {
  pitchHz: ArrayLike<number>;
  amplitude: number[] | Float32Array;
}): number {
  return pitchHz[amplitude.indexOf(largest(amplitude))];
}

function isTone(part: Ridge): boolean {
  const power = (values: number[]): number => sum(values.map((value) => value * value));
  const floor = TRUSTED_LEVEL * largest(part.level);
  const seconds = part.level.filter((level) => level > floor).length * FRAME_SECONDS;
  return (
    seconds >= SHORTEST_WINDOWS * windowSecondsAt(loudestPitch(part)) &&
    power(part.amplitude) >= LEAST_PURITY * power(part.level)
  );
}

function isEcho(note: Note, earlier: Note[]): boolean {
  const hz = loudestPitch(note);
  // An echo flutters or fades. It does not hold a level.
  if (note.amplitude.filter((level) => level > 0.9 * note.peak).length > 0.4 * note.amplitude.length) return false;
  return earlier.some(
    (source) =>
      note.peak < ECHO_LEVEL * source.peak &&
      note.startSeconds - source.endSeconds < ECHO_SECONDS &&
      hz > 0.95 * smallest(source.pitchHz) &&
      hz < 1.05 * largest(source.pitchHz),
  );
}

function measureNote(signal: Signal, part: Ridge, ridge: Ridge): Note | undefined {
  const floor = TRUSTED_LEVEL * largest(part.amplitude);
  const firstTrusted = part.amplitude.findIndex((amplitude) => amplitude > floor);
  const trusted = part.pitchHz.slice(firstTrusted, part.amplitude.findLastIndex((amplitude) => amplitude > floor) + 1);
  const ridgePitch = (seconds: number): number =>
    valueAt(trusted, (seconds / FRAME_SECONDS - part.first - firstTrusted) / (trusted.length - 1) || 0);

  // Beside silence, look a little further for the foot of a ramp that the noise has hidden.
  const reach = (isOuter: boolean): number => (isOuter ? 4 : 0.5);
  const end = part.first + part.level.length;
  const from = Math.max(0, (part.first - reach(part.first === ridge.first)) * FRAME_SECONDS);
  const to = Math.min(secondsOf(signal), (end + reach(end === ridge.first + ridge.level.length)) * FRAME_SECONDS);
  const blocks = followTone(
    signal,
    phaseLaw((seconds) => ridgePitch(from + seconds), to - from, signal.rate),
    { startSeconds: from, stretch: 1 },
  );
  if (blocks.length < 4) return undefined;
  const times = blocks.map((block) => from + block.seconds);
  const envelope = blocks.map((block) => block.amplitude);
  const ramps = measureRamps(times, envelope);
  const slack = (isOuter: boolean): number => (isOuter ? 0 : FRAME_SECONDS);
  ramps.startSeconds = Math.max(ramps.startSeconds, from - slack(part.first === ridge.first), 0);
  ramps.endSeconds = Math.min(
    ramps.endSeconds,
    to + slack(end === ridge.first + ridge.level.length),
    secondsOf(signal),
  );
  const windowSeconds = windowSecondsAt(loudestPitch(part));
  if (!(lengthOf(ramps) >= windowSeconds / 2)) return undefined;

  const steps = Math.round(lengthOf(ramps) / FRAME_SECONDS);
  const grid = Array.from({ length: steps + 1 }, (_, i) => ramps.startSeconds + (lengthOf(ramps) * i) / steps);
  const amplitude = Float32Array.from(grid, (seconds) => interpolate(times, envelope, seconds));
  const pitchHz = Float32Array.from(grid, ridgePitch);
  const blurredFrames = Math.ceil((0.6 * windowSeconds) / FRAME_SECONDS);
  for (let side = 0; side < 2; side++) extendStart(pitchHz.reverse(), blurredFrames);
  return { ...ramps, pitchHz, amplitude, peak: largest(amplitude) };
}

/** Near a note's end the window is half empty and the level is low, so the pitch is carried there from inside. */
function extendStart(pitchHz: Float32Array, blurred: number): void {
  const inner = pitchHz.subarray(blurred, Math.min(5 * blurred, pitchHz.length >> 1));
  const frames = inner.map((_, i) => blurred + i);
  const parabola = fitPolynomial(frames, inner, 2);
  const misfit = Math.sqrt(sum(inner.map((hz, i) => (polynomialAt(parabola, frames[i]) / hz - 1) ** 2)) / inner.length);
  const isSmooth = inner.length >= 2 * blurred && misfit < SMOOTH_SHARE;
  const held = Math.min(blurred >> 1, pitchHz.length >> 2);
  for (let i = 0; i < (isSmooth ? blurred : held); i++)
    pitchHz[i] = isSmooth ? polynomialAt(parabola, i) : pitchHz[held];
}
