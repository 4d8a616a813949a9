import { lengthOf } from '../../pitch-track.js';
import { sum } from '../../statistics.js';
import { roundTo } from '../../units.js';
import type { Evidence } from '../check/evidence.js';
import { type Diagnosis, type Fault, pausesOf } from './fault.js';

/** The clock is measured to about this, so a board right on the limit still passes. */
const MEASUREMENT_PPM = 100;
const SAME_FACTOR = 0.005;

export function isOffClock({ stretch = 1, tolerances }: Evidence): boolean {
  return Math.abs(1 / stretch - 1) * 1e6 > tolerances.clockPpm + MEASUREMENT_PPM;
}

/** A wrong timer stretches every note and every rest alike. An ISR that overruns leaves the rests alone. */
export function isTimerWrong(evidence: Evidence): boolean {
  const { stretch = 1, played, tolerances } = evidence;
  if (!isOffClock(evidence)) return false;
  if (stretch < 1) return true;
  const others = played.filter(({ ownStretch }) => ownStretch && Math.abs(ownStretch / stretch - 1) > SAME_FACTOR);
  const pauses = tolerances.anyGaps ? [] : pausesOf(evidence);
  const [heard, expected] = [sum(pauses.map(lengthOf)), sum(pauses.map((pause) => pause.expectedSeconds))];
  const restsTell = expected * (stretch - 1) > pauses.length * 0.001;
  return restsTell ? Math.abs(heard - expected * stretch) < Math.abs(heard - expected) : others.length === 0;
}

export const clockRate: Fault = {
  code: 'clock-rate',
  find(evidence): Diagnosis | undefined {
    if (!isTimerWrong(evidence)) return undefined;
    const { stretch = 1, reference, played } = evidence;
    const { program, signal } = reference;
    const effect =
      stretch < 1
        ? `${roundTo(1 / stretch, 3)} times too fast and too high`
        : `${roundTo(stretch, 3)} times too slow and too low`;
    const rate = reference.isRecording
      ? ''
      : `: the board ticks at ${Math.round(signal.rate / stretch)} Hz, not ${Math.round(signal.rate)} Hz`;
    const timer =
      program &&
      `, which is a timer period of about ${program.chip.describeTimer(program.periodCycles * stretch)} where the model has ${program.chip.describeTimer(program.periodCycles)}`;
    return {
      spans: played,
      message: `every note is ${effect}${rate}${timer ?? ''}. Check the timer's period, its prescaler and the system clock.`,
    };
  },
};
