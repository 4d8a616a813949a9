import { InputError, quote } from '../../errors.js';
import { findHeader, type Row, rowsAfter, type Table } from './table.js';

/** What a logic analyser saw on MOSI. */
export interface Transfers {
  /** Bytes or 16-bit words. */
  values: number[];
  /** For each value: seconds if `isTimed`, the analyser's sample number if not, or NaN. */
  times: number[];
  isTimed: boolean;
  /** For each value, a number that changes whenever chip select does. */
  frames: number[];
}

interface Entry {
  text: string;
  line: number;
  time: number;
  frame: number;
}

/** Each dialect declines a table that is not its own. */
export const SPI_DIALECTS: ((table: Table) => Transfers | undefined)[] = [sigrok, saleae, renderedWords, bareColumns];

const SIGROK = /^(?:(\d+)-\d+\W+)?spi[\w-]*:\s*(?:([a-z ]+):\s*)?"?([\da-f]+(?: [\da-f]+)*)"?\W*$/i;

/** `spi-1: 38`, with sample numbers in front or not, or PulseView's `55-115 SPI: MOSI data: 38`. Always hexadecimal. */
function sigrok(table: Table): Transfers | undefined {
  const parse = ({ cells }: Row): RegExpExecArray | null => SIGROK.exec(cells.join(' '));
  const labels = table.head.map(parse).flatMap((match) => (match ? [match[2] ?? ''] : []));
  if (labels.length <= table.head.length / 2) return undefined;
  const wanted =
    labels.find((label) => /mosi data/i.test(label)) ?? labels.find((label) => /mosi trans/i.test(label)) ?? labels[0];
  const entries: Entry[] = [];
  for (const row of table.rows()) {
    const match = parse(row);
    if (!match || (match[2] ?? '') !== wanted) continue;
    for (const text of match[3].split(' '))
      entries.push({ text: `0x${text}`, line: row.line, time: Number(match[1]), frame: 0 });
  }
  return transfers(entries, false);
}

/** Logic 1 has `Time [s],Packet ID,MOSI,MISO`. Logic 2 has `name,type,start_time,duration,mosi`, and rows for chip select. */
function saleae(table: Table): Transfers | undefined {
  const header = findHeader(table, /^mosi$/i);
  if (!header) return undefined;
  const place = (name: RegExp): number => header.row.cells.findIndex((cell) => name.test(cell));
  const [type, time, packet] = [place(/^type$/i), place(/^(start.)?time/i), place(/^packet/i)];
  if (type < 0 && packet < 0 && place(/^(s?cl?k|clock)/i) >= 0) {
    throw new InputError(
      "this is the logic analyser's raw pin data. Add its SPI analyzer and export that table, in hex.",
    );
  }
  const secondsOf = clock(table);
  const entries: Entry[] = [];
  let selects = 0;
  for (const { cells, line } of rowsAfter(table, header.row)) {
    const text = cells[header.columns[0]];
    if (/^enable$/i.test(cells[type])) selects++;
    if (text === undefined || (type >= 0 && !/^result$/i.test(cells[type]))) continue;
    entries.push({ text, line, time: secondsOf(cells[time]), frame: packet >= 0 ? Number(cells[packet]) : selects });
  }
  return transfers(entries, true);
}

/** The CSV that `render` writes. */
function renderedWords(table: Table): Transfers | undefined {
  const header = findHeader(table, /^time_s$/, /^word_a$/, /^word_b$/);
  if (!header) return undefined;
  const [time, ...words] = header.columns;
  const entries = [...rowsAfter(table, header.row)].flatMap(({ cells, line }) =>
    words.flatMap((place) =>
      cells[place] ? [{ text: cells[place], line, time: table.number(cells[time]), frame: 0 }] : [],
    ),
  );
  return entries.length > 0 ? transfers(entries, true) : undefined;
}

/** Logic 1 without its header, or any list of `0x` words with or without a time in front. */
function bareColumns(table: Table): Transfers | undefined {
  const isHex = (cell: string): boolean => /^0x[\da-f]+$/i.test(cell);
  const isDecimalLogic1 = ({ cells }: Row, i: number): boolean =>
    cells.length === 4 &&
    /[.,]/.test(cells[0]) &&
    cells.slice(1).every((cell) => /^\d+$/.test(cell)) &&
    [0, 1].includes(Number(cells[1]) - Number(table.head[Math.max(0, i - 1)].cells[1]));
  const isDecimal =
    table.head.filter(isDecimalLogic1).length > 0.9 * table.head.length &&
    table.head[0].cells[1] !== table.head.at(-1)?.cells[1];
  const hexRows = table.head.filter(({ cells }) => cells.some(isHex));
  if (!isDecimal && hexRows.length <= table.head.length / 2) return undefined;
  const place = isDecimal ? 2 : hexRows[0].cells.findIndex(isHex);
  const secondsOf = clock(table);
  const entries = [...rowsAfter(table, undefined)]
    .filter(({ line, cells }) => (isDecimal || line >= hexRows[0].line) && cells[place] !== undefined)
    .map(({ cells, line }) => ({
      text: cells[place],
      line,
      time: place > 0 ? secondsOf(cells[0]) : Number.NaN,
      frame: place > 1 ? Number(cells[1]) : 0,
    }));
  return transfers(entries, true);
}

/** Reads relative or ISO times. A date's fraction is kept apart, since a double cannot hold nanoseconds since 1970. */
function clock(table: Table): (cell: string | undefined) => number {
  let firstWhole: number | undefined;
  return (cell = ''): number => {
    const iso = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:?\d\d)?$/.exec(cell);
    if (!iso) return table.number(cell);
    const whole = Date.parse(`${iso[1]}T${iso[2]}${iso[4] ?? 'Z'}`) / 1000;
    firstWhole ??= whole;
    return whole - firstWhole + Number(`0.${iso[3] ?? 0}`);
  };
}

function transfers(entries: Entry[], isTimed: boolean): Transfers {
  // A cut file's last value may be missing or incomplete.
  if (
    (entries.at(-1)?.text.length ?? 0) < (entries.at(-2)?.text.length ?? 0) &&
    /^(0x|0?$)/i.test(entries[entries.length - 1].text)
  )
    entries.pop();
  const isBareHex = entries.some(({ text }) => /^(?=.*[a-f])[\da-f]{2,4}$/i.test(text));
  const values = entries.map(({ text, line }) => {
    // Logic 1's "ASCII & Hex" writes `8 (0x38)`, and its binary has a space every four bits.
    const digits = /\((0x[\da-f]+)\)$/i.exec(text)?.[1] ?? text.replaceAll(' ', '');
    if (/^0x[\da-f]+$|^0b[01]{8,}$/i.test(digits)) return Number(digits);
    if ((isBareHex ? /^[\da-f]+$/i : /^\d+$/).test(digits)) return Number.parseInt(digits, isBareHex ? 16 : 10);
    if (!/^(.?|\\.|\\x..|'.*'|COMMA)$/.test(text))
      throw new InputError(`line ${line}: ${quote(text)} is not an SPI word. Correct or remove that row.`);
    throw new InputError(
      `line ${line}: this SPI log was exported as ASCII, which loses bytes. Set the radix to hexadecimal and export it again.`,
    );
  });
  const times = entries.map((entry) => entry.time);
  const unreadable = entries.find(
    (entry, i) => Number.isNaN(entry.time) !== Number.isNaN(times[0]) || entry.time < times[i - 1],
  );
  if (unreadable)
    throw new InputError(
      `line ${unreadable.line}: the time is unreadable or runs backwards. Keep one capture to a file, sorted by time.`,
    );
  return {
    values,
    times,
    isTimed: isTimed && times[0] < times[times.length - 1],
    frames: entries.map((entry) => entry.frame),
  };
}
