// Compiles a program, and links it with the virtual board into one WebAssembly module.

// biome-ignore lint/correctness/noNodejsModules: programs are compiled only in Node.
import { setFlagsFromString } from 'node:v8';
import { runLLVM, type Tree } from '@yowasp/clang';
import { LIMITS } from '../limits.js';
import { type Variable, variablesIn, withGuardedArrays } from './arrays.js';
import type { Target } from './chip.js';
import { CHIP_FLAGS, clang, LINK_FLAGS, PROGRAM_FLAGS, textOf, treeOf } from './clang.js';
import { functionsIn, instrumented } from './instrument.js';
import { Sites } from './sites.js';
import { definedTwice, type Runtime, rivalsIn, type Sources } from './sources.js';
import { withinSeconds } from './time-limit.js';
import { watchdogMsIn, withLongDoubles, withXc32Arithmetic } from './xc32.js';

export interface Recipe {
  target: Target;
  runtime: Runtime;
  /** Each becomes the exported function `set_N`. */
  assignments: Record<string, number>[];
}

export interface CompiledProgram extends Pick<Sources, 'displayHeaders' | 'missingHeaders'> {
  module: WebAssembly.Module;
  target: Target;
  sites: Sites;
  /** The user's own. */
  functions: Set<string>;
  variables: Variable[];
  /** False where printf goes to USB alone, which an interrupt does not wait for. */
  usesUart: boolean;
  /** The timeout of a watchdog that runs from reset. */
  watchdogMs?: number;
}

/** A variable may be static, so its setter is compiled at the end of the first source that names it. */
function withSetters({ files, units }: Sources, assignments: Recipe['assignments']): Map<string, string> {
  const extended = new Map(files);
  const append = (path: string, text: string): unknown =>
    extended.set(path, `${extended.get(path)}\n\n#line 1 "set"\n${text}`);
  for (const [event, values] of assignments.entries()) {
    for (const [i, [name, value]] of Object.entries(values).entries()) {
      const unit = units.find((path) => new RegExp(`\\b${name}\\b`).test(files.get(path) as string)) ?? units[0];
      const attributes = `export_name("set_${event}_${i}"), no_sanitize("coverage")`;
      append(unit, `__attribute__((${attributes})) void birdsong_set_${event}_${i}(void) { ${name} = ${value}; }`);
    }
  }
  return extended;
}

/** Gives the module and the linker's map. */
function link(inputs: Tree, sources: Sources): Tree {
  // Old C calls another file's functions with no prototype. WebAssembly allows that only within one module.
  const merging = sources.units.length > 1 ? ['-flto'] : [];
  const linked = (flag: string): { made: Tree; output: string } => {
    const flags = `-Wl,${[...LINK_FLAGS, flag].join(',')}`;
    return clang(['-w', '-nostartfiles', ...merging, ...Object.keys(inputs), flags, '-o', 'out'], inputs);
  };
  // Only the linker knows which definitions an #if has left. In a trial link it warns of each duplicate.
  const rivals = rivalsIn(sources);
  const warnings = rivals.size > 0 ? linked('--noinhibit-exec').output.replaceAll('program_main', 'main') : '';
  for (const [name, paths] of rivals)
    if (warnings.includes(`duplicate symbol: ${name}\n`)) throw definedTwice(name, paths);
  // A header's definitions may come twice, and a program may replace one of the board's functions. The first wins.
  return linked('--allow-multiple-definition').made;
}

function build(sources: Sources, { target, runtime, assignments }: Recipe): CompiledProgram {
  const { displayHeaders, missingHeaders } = sources;
  const isPic32 = target.core === 'pic32';
  const include = { ...treeOf(sources.standIns), birdsong: treeOf(Object.entries(runtime)) };
  const files = [...withSetters(sources, assignments)];
  const program = treeOf(isPic32 ? files.map(([path, text]) => [path, withLongDoubles(text)]) : files);
  const modules = sources.units.map((path) => {
    const flags = [...PROGRAM_FLAGS, ...CHIP_FLAGS[isPic32 ? 'pic32' : 'pico'], '-x', 'c', `/program/${path}`];
    const { unit } = clang([...flags, '-o', 'unit'], { include, program }, missingHeaders).made;
    // Assembly with no operands is a delay or a barrier.
    return textOf(unit).replace(/^ +call void asm .*\(\).*$/gm, '  call void @llvm.donothing()');
  });
  const sites = new Sites();
  const units = modules.map((module, i) => {
    const hooked = withGuardedArrays(instrumented(module, target.core, sites), i);
    return [`${i}.ll`, isPic32 ? withXc32Arithmetic(hooked) : hooked];
  });
  const board = runtime[`built/${target.core}${target.isGuessed && !isPic32 ? '-guessed' : ''}.o`];
  const { out, map } = link({ ...Object.fromEntries(units), 'board.o': board }, sources);
  return {
    module: new WebAssembly.Module(out as BufferSource),
    ...{ target, sites, displayHeaders, missingHeaders },
    functions: new Set(modules.flatMap(functionsIn)),
    variables: variablesIn(textOf(map)),
    usesUart: !sources.build?.isUartOff,
    watchdogMs: isPic32 ? watchdogMsIn([...sources.files.values()]) : undefined,
  };
}

export async function compileSources(sources: Sources, recipe: Recipe): Promise<CompiledProgram> {
  // V8 would spend twice the compile's own time on optimising Clang, in threads that the compile has to share cores with.
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  try {
    // With no arguments it only loads. It would print its progress unless given somewhere else to send it.
    await runLLVM(null as never, {}, { fetchProgress: () => {} });
    return withinSeconds(LIMITS.compileSeconds, 'compiling', () => build(sources, recipe));
  } finally {
    setFlagsFromString('--wasm-tiering-budget=13000000');
  }
}
