import { memoized } from '../../memo.js';
import { lengthOf } from '../../pitch-track.js';
import { cheapest, fitPolynomial, largest, mean, median, smallest, sum } from '../../statistics.js';
import { cents, signed } from '../../units.js';
import { type PhasePoint, phaseRuns } from '../locate/phase-fit.js';
import { type Evidence, heardPitch } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import { type Diagnosis, type Fault, perName } from './fault.js';
import { type PitchPoint, suspectConstant } from './suspect-constant.js';

/** The phase's slope is taken over this many blocks, half of them new each time. */
const WINDOW_BLOCKS = 12;
/** One click disturbs two windows. A wrong formula disturbs more. */
const SUSTAINED_WINDOWS = 3;
/** The tracker's own error, where the pitch is too far out for the phase to be read. */
const TRACKER_CENTS = 25;
/** What a room can fake: in the matched filter's contour, and in the tracker's. */
const POOLED_CENTS = { followed: 15, tracked: 70 };
/** A speaker and the first echoes delay some pitches by this much more than others. */
const ROOM_DELAY_SECONDS = 0.004;

interface Reading extends PitchPoint {
  /** How far past its tolerance it is, in cents, once noise is allowed for. */
  excess: number;
}

function readWindow(window: PhasePoint[], toleranceCents: number): Reading {
  const seconds = mean(window.map((point) => point.seconds));
  const times = window.map((point) => point.seconds - seconds);
  const weights = window.map((point) => point.weight);
  const [, slope] = fitPolynomial(
    times,
    window.map((point) => point.radians),
    1,
    weights,
  );
  const deviation = 1 / Math.sqrt(sum(times.map((time, i) => weights[i] * time * time)));
  const expectedHz = mean(window.map((point) => point.pitchHz));
  const surelyOff = Math.max(0, Math.abs(slope) - 3.5 * deviation) / (2 * Math.PI);
  return {
    seconds,
    expectedHz,
    heardHz: expectedHz + slope / (2 * Math.PI),
    excess: cents(expectedHz + surelyOff, expectedHz) - toleranceCents,
  };
}

/**
 * The pitch along a note with the clock's error taken out: from the phase where that can be read, or else from
 * the tracker.
 */
function readPitch(evidence: Evidence, note: PlayedNote): Reading[] {
  const { capture, tolerances, stretch = 1 } = evidence;
  const { shape, pooled } = note;
  const doubt = pooled ? POOLED_CENTS[pooled.isFollowed ? 'followed' : 'tracked'] : TRACKER_CENTS;
  const delayDoubt = (seconds: number): number =>
    pooled ? Math.abs(cents(shape.pitchHz(seconds), shape.pitchHz(Math.max(0, seconds - ROOM_DELAY_SECONDS)))) : 0;
  const loud = shape.blocks.filter(
    (block, k) =>
      shape.usable[k] &&
      block.amplitude > 0.3 * shape.peak &&
      block.residual < 0.3 * block.power &&
      block.seconds * stretch < lengthOf(note),
  );
  const runs = phaseRuns(shape, note.blocks(), capture.rate);
  if (!pooled && sum(runs.map((run) => run.length)) >= 0.9 * loud.length) {
    return runs.flatMap((run) => {
      const count = Math.max(1, Math.floor((2 * run.length) / WINDOW_BLOCKS) - 1);
      return Array.from({ length: count }, (_, i) =>
        readWindow(run.slice((i * WINDOW_BLOCKS) / 2, (i * WINDOW_BLOCKS) / 2 + WINDOW_BLOCKS), tolerances.pitchCents),
      );
    });
  }
  return loud
    .filter((_, k) => k % (WINDOW_BLOCKS / 2) === 0)
    .flatMap(({ seconds, pitchHz: expectedHz }) => {
      const heardHz = heardPitch(evidence, note, seconds) ?? Number.NaN;
      const excess = Math.abs(cents(heardHz, expectedHz)) - tolerances.pitchCents - doubt - delayDoubt(seconds);
      return Number.isNaN(heardHz) ? [] : [{ seconds, expectedHz, heardHz, excess }];
    });
}

const readingsOf = memoized((evidence: Evidence) =>
  memoized((note: PlayedNote) => {
    const readings = readPitch(evidence, note);
    return readings.some((reading) => reading.excess > 0) ? readings : [];
  }),
);

/** None for a note that is in tune throughout, since those of an hour would take 50 MB. */
export function pitchReadings(evidence: Evidence, note: PlayedNote): Reading[] {
  return readingsOf(evidence)(note);
}

function isWrong(readings: Reading[], { pooled }: PlayedNote): boolean {
  const wrong = readings.filter((reading) => reading.excess > 0).length;
  if (pooled && !pooled.isFollowed) return wrong >= Math.max(2 * SUSTAINED_WINDOWS, readings.length / 3);
  return wrong >= SUSTAINED_WINDOWS || wrong > readings.length / 2;
}

export const pitch: Fault = {
  code: 'pitch',
  find(evidence, unexplained): Diagnosis | undefined {
    const notes = unexplained.filter((note) => isWrong(pitchReadings(evidence, note), note));
    if (notes.length === 0) return undefined;
    const { program } = evidence.reference;
    const ratios = notes.flatMap((note) =>
      pitchReadings(evidence, note).map((reading) => reading.heardHz / reading.expectedHz),
    );
    const ratio = median(ratios);
    const isOneFactor = ratios.filter((each) => Math.abs(cents(each, ratio)) < 15).length > 0.85 * ratios.length;
    if (
      isOneFactor &&
      notes.length === evidence.played.length &&
      new Set(notes.map((note) => note.shape.name)).size > 1
    ) {
      const rate = program
        ? `: it seems to divide by ${Math.round(evidence.reference.signal.rate / ratio / 100) * 100}`
        : '';
      return {
        notes,
        message: `every pitch is ${ratio.toFixed(3)} times what it should be while the lengths are right. Check the sample rate in the phase increment${rate}.`,
      };
    }
    const contours = perName(evidence, notes, (subject, [note]) => {
      const worst = cheapest(pitchReadings(evidence, note), (reading) => -reading.excess);
      const figures = `${Math.round(worst.heardHz)} Hz at ${Math.round(worst.seconds * 1000)} ms, where it should be ${Math.round(worst.expectedHz)} Hz`;
      const spread = (field: 'heardHz' | 'expectedHz'): number => {
        const pitches = pitchReadings(evidence, note).map((reading) => reading[field]);
        return cents(largest(pitches), smallest(pitches));
      };
      const isFlat = spread('heardHz') < spread('expectedHz') / 10;
      const constant = isFlat
        ? 'a sweep flattened by integer division'
        : program && suspectConstant(program, evidence, note);
      return `${subject} is at ${figures} (${signed(cents(worst.heardHz, worst.expectedHz))} cents)${constant ? `, which ${constant} would explain` : ''}`;
    });
    const hint = evidence.reference.isRules
      ? ' To have the constant named, add --against "swoop chirp" --any-order --any-envelope and your --board.'
      : '';
    return { notes, message: `${contours}. Check the frequency formula.${hint}` };
  },
};
