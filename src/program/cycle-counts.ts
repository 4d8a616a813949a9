// What each operation costs on each chip, in cycles. A count with no source beside it is a model-made estimate, as nearly
// all of the PIC32's are.

export type Core = 'rp2040' | 'rp2350' | 'pic32';

type Cycles = [rp2040: number, rp2350: number, pic32: number];

const CORES: Core[] = ['rp2040', 'rp2350', 'pic32'];

/** Instructions, from the cores' pipelines. A load or a store of a global includes forming its address. */
const INSTRUCTIONS = {
  simple: [1, 1, 1],
  simple64: [3, 2, 3],
  branch: [2, 2, 2],
  memory: [4, 3, 3],
  call: [8, 6, 10],
  // The RP2040 calls a routine for its hardware divider, and the PIC32 divides a bit a cycle.
  'a division': [20, 7, 35],
  'a 64-bit multiplication': [20, 3, 10],
  'a 64-bit division': [120, 100, 250],
} satisfies Record<string, Cycles>;

/**
 * The RP2040's ROM has a version of Qfplib-M0-full, and these are its author's counts. The RP2350 has an FPU for floats.
 * Its doubles take the length of the SDK's sequence for the coprocessor, and a call. The PIC32's `double` is a float,
 * and the course measured about 60 cycles for its addition. The conversions and the rest are estimates.
 */
const ARITHMETIC = {
  'a float addition': [76, 1, 60],
  'a float multiplication': [62, 1, 55],
  'a float division': [83, 14, 140],
  'a float comparison': [25, 2, 25],
  'a float conversion': [45, 2, 35],
  'a double addition': [94, 14, 110],
  'a double multiplication': [163, 22, 130],
  'a double division': [200, 43, 350],
  'a double comparison': [35, 12, 40],
  'a double conversion': [70, 13, 50],
  'a conversion between float and double': [20, 11, 0],
  'an _Accum multiplication': [0, 0, 28],
  'an _Accum division': [0, 0, 175],
} satisfies Record<string, Cycles>;

/** Each maths function as a float and as a double. The RP2040's first six are Qfplib's, and the rest are estimates. */
const MATHS: [names: RegExp, float: Cycles, double: Cycles][] = [
  [/^(sin|cos)$/, [590, 90, 240], [1624, 300, 240]],
  [/^tan$/, [671, 130, 360], [1906, 450, 360]],
  [/^(atan2?|asin|acos)$/, [673, 130, 340], [2187, 450, 340]],
  [/^(exp(2|10|m1)?|sinh|cosh|tanh)$/, [261, 70, 200], [811, 250, 200]],
  [/^log(2|10|1p)?$/, [277, 70, 300], [464, 250, 300]],
  [/^(sqrt|hypot)$/, [67, 14, 220], [174, 42, 220]],
  [/^(pow|cbrt)$/, [700, 250, 550], [1700, 650, 550]],
  [/^(fmod|remainder)$/, [150, 80, 170], [250, 150, 170]],
  [/^(floor|ceil|trunc|l?l?round|l?l?rint|nearbyint|m(in|ax)num|fm(in|ax))$/, [35, 3, 45], [50, 35, 45]],
  [/^(fabs|copysign)$/, [1, 1, 2], [1, 1, 2]],
];

/** Estimates of the libraries' own code. What they wait for is counted by the virtual board. */
const LIBRARY: [names: RegExp, cycles: Cycles][] = [
  [/^v?s?n?f?printf$/, [1000, 700, 1000]],
  [/^(f?puts|putchar)$/, [150, 100, 100]],
  [/^spi_write/, [45, 35, 0]],
  [/^rand$/, [50, 20, 40]],
  [/^div_s64/, INSTRUCTIONS['a 64-bit division']],
  [/^div_/, INSTRUCTIONS['a division']],
  // These are macros or inline functions that reach one register.
  [/^(gpio_|hw_|mPORT|mT\d|SpiChnPutC|PORTRead|(Read|Write)Timer)/, INSTRUCTIONS.memory],
  [/^(birdsong_|llvm\.)/, INSTRUCTIONS.simple],
];

export type Operation = keyof typeof INSTRUCTIONS | keyof typeof ARITHMETIC;

export function cyclesOf(operation: Operation, core: Core): number {
  return { ...INSTRUCTIONS, ...ARITHMETIC }[operation][CORES.indexOf(core)];
}

/** Undefined for a function that is not in the maths library. */
export function mathsCycles(name: string, core: Core): number | undefined {
  for (const [names, float, double] of MATHS) {
    if (names.test(name)) return double[CORES.indexOf(core)];
    if (names.test(name.replace(/f$/, ''))) return float[CORES.indexOf(core)];
  }
  return undefined;
}

export function callCycles(name: string, core: Core): number {
  const cycles = LIBRARY.find(([names]) => names.test(name))?.[1] ?? INSTRUCTIONS.call;
  return mathsCycles(name, core) ?? cycles[CORES.indexOf(core)];
}
