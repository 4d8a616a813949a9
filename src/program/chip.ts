// Decides which chip a program is for: by --board or its song file, by its CMakeLists.txt, or else by a guess.

import { InputError } from '../errors.js';
import { findBoard } from '../song/song.js';
import { BOARDS } from '../synth/boards/index.js';
import { withoutComments } from './c-names.js';
import type { Core } from './cycle-counts.js';
import type { Sources } from './sources.js';

export interface Target {
  board: string;
  core: Core;
  /** Nothing says whether this Pico is an RP2040 or an RP2350, so only what would fail on both may fail it. */
  isGuessed: boolean;
}

/** The RAM that the linker has for variables. The PIC32 is the course's MX250F128B. */
export const CHIPS: Record<Core, { name: string; ramBytes: number }> = {
  rp2040: { name: 'RP2040', ramBytes: 256 * 1024 },
  rp2350: { name: 'RP2350', ramBytes: 512 * 1024 },
  pic32: { name: 'PIC32MX250', ramBytes: 32 * 1024 },
};

const PICO_2_MARK = /\bTIMER[01]_IRQ_\d|\btimer[01]_hw\b|RP2350/;
const MAIN = /\bmain\s*\(/;
/** Each mark is looked for in a file's name and in its text. */
const OTHER_BOARDS: [name: string, mark: RegExp][] = [
  ['a MicroPython program', /\.py$|^(from|import) +machine\b/im],
  ['an Arduino sketch', /\.ino\n|[<"]Arduino\.h[>"]|\bvoid\s+(setup|loop)\s*\(\s*(void)?\s*\)\s*\{/],
  ['an AVR program, as for an Arduino', /<avr\//],
  ['an STM32 program', /[<"]stm32\w*\.h[>"]|\bHAL_(Init|GPIO_|SPI_|TIM_|DAC_)/i],
  ['an ESP32 program', /\bapp_main\s*\(|[<"]esp_\w+\.h[>"]/],
];

function refuseOtherBoards({ chip, files }: Sources): void {
  const texts = [...files].map(([path, text]) => `${path}\n${withoutComments(text)}`);
  // A Pico's program may have a setup() of its own, and a sketch may include the Pico's headers.
  if (chip && texts.some((text) => MAIN.test(text))) return;
  const other = OTHER_BOARDS.find(([, mark]) => texts.some((text) => mark.test(text)));
  if (other)
    throw new InputError(
      `this is ${other[0]}, and its board is not modelled: only C for the Pico SDK or a PIC32 runs here. Check a recording of the board instead.`,
    );
}

export function targetOf(named: string | undefined, sources: Sources): Target {
  refuseOtherBoards(sources);
  const { chip, files, build, unfound } = sources;
  const stated = named ?? (chip === 'pic32' ? chip : build?.platform);
  if (!stated && !chip)
    throw new InputError(
      unfound.length > 0
        ? `it includes ${unfound[0]}, and that header is missing. Copy it into the program's folder.`
        : 'its includes are neither a Pico’s nor a PIC32’s. Say which with --board.',
    );
  const guess = [...files.values()].some((text) => PICO_2_MARK.test(text)) ? 'rp2350' : 'rp2040';
  const { name } = findBoard(BOARDS, stated ?? guess);
  const core = /^(pic32|rp2040|rp2350)/.exec(name)?.[0] as Core | undefined;
  if (!core) throw new InputError(`a C program runs on pic32, rp2040 or rp2350, not on ${name}.`);
  if (chip && (chip === 'pic32') !== (core === 'pic32'))
    throw new InputError(
      `its includes are a ${chip === 'pico' ? 'Pico' : 'PIC32'}’s, and the board is ${name}. Leave out --board.`,
    );
  return { board: name, core, isGuessed: !stated };
}
