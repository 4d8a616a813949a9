// Finds why a real board would stop, or its timer would. The virtual board reports what it is sure of at once, and the
// rest shows only in the whole run.

import { cheapest, sum } from '../statistics.js';
import { formatSeconds } from '../units.js';
import { CHIPS } from './chip.js';
import type { CompiledProgram } from './compile.js';
import type { Trial } from './run.js';
import type { Run, Stop } from './run-record.js';

/** Longer than a callback waits for a key to be let go, and shorter than a run goes on after its last event. */
const LONGEST_ISR_SECONDS = 0.4;
/** The lab's swoop and chirp, for which a program must have its timer going. */
const SOUNDING_KEYS = ['1', '2'];

function kilobytes(bytes: number): string {
  return `${Math.ceil(bytes / 1024)} kB`;
}

function ramHang({ variables, target }: CompiledProgram): string | undefined {
  const { name, ramBytes } = CHIPS[target.isGuessed ? 'rp2350' : target.core];
  const bytes = sum(variables.map((variable) => variable.bytes));
  if (bytes <= ramBytes) return undefined;
  const largest = cheapest(variables, (variable) => -variable.bytes);
  return `the variables take ${kilobytes(bytes)}, and ${target.isGuessed ? 'even ' : ''}the ${name} has ${kilobytes(ramBytes)} of RAM for them. Make ${largest.name} (${kilobytes(largest.bytes)}) smaller, or const so that it stays in flash.`;
}

/** The SDK's exit() ends in a breakpoint, which with no debugger is a hard fault. XC32's spins, and interrupts go on. */
function exitHang({ interrupts, interruptsAtExit = Infinity }: Run, { target }: CompiledProgram): string | undefined {
  if (target.core === 'pic32' || interrupts.length <= interruptsAtExit) return undefined;
  return 'main returns, and the SDK then halts the chip, interrupts and all. End main with a loop such as while (true) tight_loop_contents();';
}

function lastTimeOf({ nanoseconds, length }: Run['sent']): number {
  return length > 0 ? nanoseconds[length - 1] : -Infinity;
}

function endlessIsr({ interrupts, costs, sent }: Run, { seconds }: Trial): string | undefined {
  const [entered, lastWord] = [lastTimeOf(interrupts) / 1e9, lastTimeOf(sent) / 1e9];
  if (costs.length === interrupts.length || seconds - Math.max(entered, lastWord) < LONGEST_ISR_SECONDS)
    return undefined;
  return `the interrupt that starts at ${formatSeconds(entered)} never returns. Do not wait in it for anything that main or another interrupt must do.`;
}

/** A program may stop its timer after each note, and start it again for the next. */
function isForGood({ source, interrupt, count }: Stop, { interrupts, sent }: Run, { events }: Trial): boolean {
  const stoppedAt = interrupts.nanoseconds[interrupt];
  const first = interrupts.sources.indexOf(source);
  if (count > 1 || lastTimeOf(sent) > stoppedAt) return false;
  if (first === interrupt && lastTimeOf(sent) === stoppedAt) return true;
  // Placing the slider starts no timer.
  const ranFromReset = events.every(
    ({ at_ms, adc }) => adc !== undefined || 1e6 * at_ms > interrupts.nanoseconds[first],
  );
  return ranFromReset && events.some(({ at_ms, key }) => 1e6 * at_ms > stoppedAt && SOUNDING_KEYS.includes(`${key}`));
}

export function hangsOf(run: Run, program: CompiledProgram, trial: Trial): string[] {
  return [
    ramHang(program),
    ...run.hangs.values(),
    exitHang(run, program),
    endlessIsr(run, trial),
    ...[...run.stops.values()].filter((stop) => isForGood(stop, run, trial)).map(({ message }) => message),
    ...(run.sent.length === 0 ? run.unstartedTimers.values() : []),
  ].filter((hang) => hang !== undefined);
}
