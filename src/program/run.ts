// A compiled program and what a person does to it in; the words that it sent, and what it printed, out.
// It is given these few functions and nothing else, so it can reach no file, process or network.

import { InputError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { DEFAULT_HOLD_MS } from '../song/program-plan.js';
import type { ProgramEvent } from '../song/schema.js';
import { withinSeconds } from './time-limit.js';
import { isDisplayCall, notModelled } from './unmodelled.js';

/** A growing list of moments: an interrupt, or a word sent to the DAC. */
export class Trace {
  length = 0;
  nanoseconds = new Float64Array(1024);
  /** The interrupt that was running, or −1. */
  sources = new Int8Array(1024);
  words = new Uint16Array(1024);

  add(source: number, word: number, now: number): void {
    if (this.length === this.words.length) {
      if (this.length >= LIMITS.programWords)
        throw new InputError('the program sent more words, or took more interrupts, than the limit of 16 million.');
      const grown = <A extends Float64Array | Int8Array | Uint16Array>(from: A, to: A): A => {
        to.set(from);
        return to;
      };
      this.nanoseconds = grown(this.nanoseconds, new Float64Array(2 * this.length));
      this.sources = grown(this.sources, new Int8Array(2 * this.length));
      this.words = grown(this.words, new Uint16Array(2 * this.length));
    }
    this.nanoseconds[this.length] = now;
    this.sources[this.length] = source;
    this.words[this.length++] = word;
  }
}

export interface Run {
  interrupts: Trace;
  sent: Trace;
  serial: Uint8Array[];
  hasMainReturned: boolean;
  /** Why it stopped early. What it printed until then is still worth having. */
  failure?: InputError;
}

type Exports = Record<string, (...values: number[]) => number> & {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
};

const KEYS = '123456789*0#';
const NANOSECONDS_PER_MS = 1e6;
const WASI_BAD_DESCRIPTOR = 8;
const OVERFLOWING_STACK_BYTES = 1024;
const END_OF_RUN = Symbol('the end of the run');

function actionsOf(events: ProgramEvent[], board: () => Exports): { at: number; act(): void }[] {
  let pressed = 0;
  const press = (keys: number): void => {
    pressed = keys;
    board().press_keys(pressed);
  };
  const actions = events.flatMap(({ at_ms, key, hold_ms = DEFAULT_HOLD_MS, adc, gpio, level = 1, set = {} }, i) => {
    const bit = key === undefined ? 0 : 1 << KEYS.indexOf(String(key));
    const act = (): void => {
      press(pressed | bit);
      if (adc !== undefined) board().set_adc(adc);
      if (gpio !== undefined) board().set_switch(gpio, level);
      for (const k of Object.keys(set).keys()) board()[`set_${i}_${k}`]();
    };
    return [{ at: at_ms, act }, ...(bit ? [{ at: at_ms + hold_ms, act: (): void => press(pressed & ~bit) }] : [])];
  });
  return actions.map(({ at, act }) => ({ at: Math.round(at * NANOSECONDS_PER_MS), act })).sort((a, b) => a.at - b.at);
}

/** A trap in the program's own terms, with the innermost function that the user wrote. */
function explainTrap(error: Error, stackLeft: number): InputError {
  const names = [...(error.stack ?? '').matchAll(/at (?:\S*\.)?([\w:]+) \(wasm:/g)].map(([, name]) =>
    name.replace('program_main', 'main'),
  );
  const mismatched = /signature_mismatch:(\w+)/.exec(names[0] ?? '')?.[1];
  if (mismatched)
    return new InputError(`${mismatched} is called with other types than it is defined with. Declare it in a header.`);
  const causes: [boolean, string][] = [
    [error instanceof RangeError || stackLeft < OVERFLOWING_STACK_BYTES, 'the stack overflowed'],
    [/by zero|unrepresentable/.test(error.message), 'a division by zero'],
    [/out of bounds/.test(error.message), 'a wild pointer or array index'],
    [/function|table/.test(error.message), 'a call through a null pointer, or one of the wrong type,'],
    [names.includes('abort'), 'a failed assert or an abort'],
  ];
  const cause = causes.find(([applies]) => applies)?.[1] ?? 'a null pointer';
  const own = names.find((name) => !/^(_|birdsong_|abort|mem|str|spi_|div_|v?s?n?f?printf|advance)/.test(name));
  return new InputError(`the program crashed: ${cause}${own ? ` in ${own}()` : ''}.`);
}

export function runProgram(
  module: WebAssembly.Module,
  events: ProgramEvent[],
  seconds: number,
  displayHeaders: string,
): Run {
  const run: Run = { interrupts: new Trace(), sent: new Trace(), serial: [], hasMainReturned: false };
  const actions = actionsOf(events, () => board);
  let [done, printed] = [0, 0];
  const birdsong = {
    events(now: number): number {
      if (now >= seconds * 1e9) throw END_OF_RUN;
      while (actions[done]?.at <= now) actions[done++].act();
      return Math.ceil(Math.min(actions[done]?.at ?? Infinity, seconds * 1e9));
    },
    interrupt: (source: number, now: number): void => run.interrupts.add(source, 0, now),
    word: (source: number, word: number, now: number): void => run.sent.add(source, word, now),
    call: (pointer: number, argument: number): number => {
      const callback = pointer > 0 && pointer < table.length && table.get(pointer);
      if (!callback) throw new InputError("the program crashed: a timer's callback is a null or wild pointer.");
      return callback(argument) ?? 1;
    },
    vector(number: number): void {
      const handler = board[`isr_${number}`];
      if (!handler) throw new InputError(`timer ${number / 4} interrupts, and the program has no __ISR for it.`);
      handler();
    },
    refuse(text: number): never {
      const what = new TextDecoder()
        .decode(new Uint8Array(board.memory.buffer).subarray(text, text + 80))
        .split('\0')[0];
      throw new InputError(`the program uses ${what}, which is not modelled. Check a capture of the board instead.`);
    },
  };
  const system: Record<string, (...values: number[]) => number> = {
    fd_write(_descriptor, vectors, count, written): number {
      const view = new DataView(board.memory.buffer);
      let total = 0;
      for (let i = 0; i < count; i++) {
        const [start, length] = [0, 4].map((field) => view.getUint32(vectors + 8 * i + field, true));
        if (printed + total < LIMITS.serialBytes)
          run.serial.push(new Uint8Array(view.buffer).slice(start, start + length));
        total += length;
      }
      printed += total;
      view.setUint32(written, total, true);
      return 0;
    },
    fd_read: () => board.idle(),
    proc_exit: () => board.idle(),
  };
  const imports: Record<string, WebAssembly.ModuleImports> = { birdsong };
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    const refuse = (): never => {
      throw notModelled(name);
    };
    imports[from] = Object.assign(Object.create(null), imports[from]);
    if (from.startsWith('wasi'))
      imports[from][name] = Object.hasOwn(system, name) ? system[name] : (): number => WASI_BAD_DESCRIPTOR;
    else imports[from][name] ??= isDisplayCall(name, displayHeaders) ? (): number => 0 : refuse;
  }
  const board = new WebAssembly.Instance(module, imports).exports as Exports;
  const table = board.__indirect_function_table;
  if (!board.program_main) throw new InputError('the program has no main(). Give the file that has it.');

  try {
    withinSeconds(LIMITS.runSeconds, 'running the program', () => {
      board.reset();
      board.program_main();
      run.hasMainReturned = true;
      board.idle();
    });
  } catch (error) {
    if (error instanceof InputError) run.failure = error;
    else if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError)
      run.failure = explainTrap(error, board.stack_left());
    else if (error !== END_OF_RUN) throw error;
  }
  return run;
}
