import { roundTo } from '../../units.js';
import type { Diagnosis, Fault } from './fault.js';

/** The clock is measured to about this, so a board right on the limit still passes. */
const MEASUREMENT_PPM = 100;

export const clockRate: Fault = {
  code: 'clock-rate',
  find(evidence): Diagnosis | undefined {
    const { stretch = 1, reference, played, tolerances } = evidence;
    if (Math.abs(1 / stretch - 1) * 1e6 <= tolerances.clockPpm + MEASUREMENT_PPM) return undefined;
    const { program, signal } = reference;
    const effect =
      stretch < 1
        ? `${roundTo(1 / stretch, 3)} times too fast and too high`
        : `${roundTo(stretch, 3)} times too slow and too low`;
    const rate = !program
      ? ''
      : `: the board ticks at ${Math.round(signal.rate / stretch)} Hz, not ${Math.round(signal.rate)} Hz`;
    const timer =
      program &&
      `, which is a timer period of about ${program.chip.describeTimer(program.periodCycles * stretch)} where the model has ${program.chip.describeTimer(program.periodCycles)}`;
    return {
      spans: played,
      message: `every note is ${effect}${rate}${timer ?? ''}. ${reference.isRules ? 'The timer does not tick at the rate that the increments and the lengths assume. ' : ''}Check the timer's period, its prescaler and the system clock.`,
    };
  },
};
