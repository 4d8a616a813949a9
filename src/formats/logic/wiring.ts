// A logic analyser's raw pins in; which is the clock, the data, the select and the ISR's frame out, by how they behave.

import { InputError, quote } from '../../errors.js';
import { median, sum } from '../../statistics.js';
import type { ReadOptions, Recording } from '../recording.js';
import { bitOf, decodeSpi, type Line, type PinCapture, type Wiring } from './pins.js';
import { dacShare, decodeDac, LEAST_DAC_SHARE, wordsOf } from './spi-log.js';

const CHANGES_EXAMINED = 60_000;
const CLOCKS_TRIED = 3;
/** A select line, or the ISR's pin, is active for at least this share of the clock's edges. */
const FRAMED_SHARE = 0.9;
const PAUSE_BITS = 4;
const ROLES = ['clock', 'data', 'select', 'isr'] as const;
const OTHER_NAMES: Record<string, string> = {
  clk: 'clock',
  sck: 'clock',
  sclk: 'clock',
  mosi: 'data',
  sdi: 'data',
  cs: 'select',
  ss: 'select',
};

type Named = Partial<Record<(typeof ROLES)[number], number>>;

interface Change {
  seconds: number;
  levels: number;
  changed: number;
}

/** Reads `clock=D1,data=D2,select=D0,isr=D3`, or the pins alone in that order. A pin is a name, or a number from 0. */
function parsePins(text: string, names: string[]): Named {
  const bare = (name: string): string => name.replace(/\s/g, '').toLowerCase();
  return Object.fromEntries(
    text
      .split(',')
      .filter((part) => part.trim())
      .map((part, i) => {
        const [wanted, given = ROLES[i] ?? ''] = part.split('=').map(bare).reverse();
        const role = Object.hasOwn(OTHER_NAMES, given) ? OTHER_NAMES[given] : given;
        if (!ROLES.some((each) => each === role))
          throw new InputError(`--pins takes ${ROLES.join(', ')}, as in "clock=D1,data=D2".`);
        const named = names.findIndex((name) => bare(name) === wanted);
        const pin = named < 0 && /^\d+$/.test(wanted) ? Number(wanted) : named;
        if (!names[pin])
          throw new InputError(`--pins: no pin is called ${quote(wanted)}. There are ${names.map(quote).join(', ')}.`);
        return [role, pin];
      }),
  );
}

function openingOf({ replay }: PinCapture): Change[] {
  const changes: Change[] = [];
  replay(
    (seconds, levels) =>
      changes.push({ seconds, levels, changed: levels ^ (changes.at(-1)?.levels ?? levels) }) === CHANGES_EXAMINED,
  );
  return changes;
}

/** The lines that are active whenever the clock runs and idle at other times, the tightest first. */
function framingLines(changes: Change[], ticks: Change[], pins: number[]): Line[] {
  const activeSeconds = ({ pin, level }: Line): number =>
    sum(
      changes
        .slice(1)
        .map(({ seconds }, i) => (bitOf(changes[i].levels, pin) === level ? seconds - changes[i].seconds : 0)),
    );
  return pins
    .flatMap((pin) => [0, 1].map((level) => ({ pin, level })))
    .filter(
      ({ pin, level }) =>
        ticks.filter(({ levels }) => bitOf(levels, pin) === level).length >= FRAMED_SHARE * ticks.length,
    )
    .map((line) => ({ line, seconds: activeSeconds(line) }))
    .sort((a, b) => a.seconds - b.seconds)
    .map(({ line }) => line);
}

/** Data moves just after one of the clock's edges, and is sampled on the other. */
function samplingLevel(changes: Change[], clock: number, data: number): number {
  const moves = changes.filter(({ changed }) => bitOf(changed, data));
  return moves.filter(({ levels }) => bitOf(levels, clock)).length > moves.length / 2 ? 0 : 1;
}

/** Of the wirings that the pins' behaviour allows, the one whose words are most like a DAC's. */
export function findWiring(capture: PinCapture, given = ''): Wiring {
  const { names } = capture;
  const named = parsePins(given, names);
  const changes = openingOf(capture);
  const edgesOf = (pin: number): Change[] => changes.filter(({ changed }) => bitOf(changed, pin));
  const busiest = names
    .map((_, pin) => ({ pin, edges: edgesOf(pin).length }))
    .filter(({ edges }) => edges > 0)
    .sort((a, b) => b.edges - a.edges)
    .map(({ pin }) => pin);
  const candidatesFor = (role: keyof Named, taken: (number | undefined)[]): number[] =>
    named[role] === undefined
      ? busiest.filter((pin) => ![...taken, ...Object.values(named)].includes(pin))
      : [named[role]];

  const wirings = candidatesFor('clock', [])
    .slice(0, CLOCKS_TRIED)
    .flatMap((pin) => {
      const ticks = edgesOf(pin);
      if (ticks.length < 16) return [];
      const pauseSeconds = PAUSE_BITS * median(ticks.slice(2).map(({ seconds }, i) => seconds - ticks[i].seconds));
      const selects = framingLines(changes, ticks, candidatesFor('select', [pin]));
      // A select that the user names may be one of several on a shared bus.
      const tried =
        named.select === undefined
          ? [...selects.slice(0, 2), undefined]
          : [selects[0] ?? { pin: named.select, level: 0 }];
      const shared =
        named.select === undefined
          ? candidatesFor('select', [pin])
              .filter((other) => selects.every((line) => line.pin !== other))
              .slice(-3)
              .map((other) => ({ pin: other, level: 0 }))
          : [];
      return [...tried, ...shared].flatMap((select) =>
        candidatesFor('data', [pin, select?.pin])
          .slice(0, 3)
          .map((data): Wiring => {
            const frames = framingLines(changes, ticks, candidatesFor('isr', [pin, data, select?.pin]));
            // A pin that moves only a few times, such as an LED's, frames nothing.
            const isr =
              frames.find((line) => edgesOf(line.pin).length > ticks.length / 200) ??
              (named.isr === undefined ? undefined : { pin: named.isr, level: 1 });
            return { clock: { pin, level: samplingLevel(changes, pin, data) }, data, select, isr, pauseSeconds };
          }),
      );
    });
  if (wirings.length === 0)
    throw new InputError(
      `these are logic pins (${names.slice(0, 8).map(quote).join(', ')}), and no SPI traffic shows on them. Capture the DAC's clock, data and select, at four times the clock's rate or more.`,
    );
  const opening: PinCapture = {
    names,
    replay: (visit) => changes.some(({ seconds, levels }) => visit(seconds, levels)),
  };
  let best = { wiring: wirings[0], share: 0 };
  for (const wiring of wirings) {
    const { words } = wordsOf(decodeSpi(opening, wiring));
    const share = words.length > changes.length / 400 ? dacShare(words) : 0;
    if (share > Math.max(LEAST_DAC_SHARE, best.share + 0.02)) best = { wiring, share };
    if (best.share > 0.98) break;
  }
  return best.wiring;
}

export function readPins(capture: PinCapture, options: ReadOptions): Recording {
  return decodeDac(decodeSpi(capture, findWiring(capture, options.pins)), options);
}
