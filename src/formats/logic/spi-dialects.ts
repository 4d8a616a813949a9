import { InputError, quote } from '../../errors.js';
import { cheapest } from '../../statistics.js';
import { readHeading } from '../scope/dialects.js';
import { findHeader, type Row, rowsAfter, type Table } from '../table/table.js';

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
export const SPI_DIALECTS: ((table: Table) => Transfers | undefined)[] = [
  sigrok,
  saleae,
  saleaeSearch,
  renderedWords,
  bareColumns,
];

const SIGROK = /^(?:(\d+)-\d+\W+)?spi[\w-]*:\s*(?:([a-z ]+):\s*){0,2}"?([\da-f]+(?: [\da-f]+)*)"?\W*$/i;

/** `spi-1: 38`, with sample numbers in front or not, or PulseView's `55-115 SPI: MOSI data: 38`. Always hexadecimal. */
function sigrok(table: Table): Transfers | undefined {
  const parse = ({ cells }: Row): RegExpExecArray | null => SIGROK.exec(cells.join(' '));
  if (table.head.filter(parse).length <= table.head.length / 2) return undefined;
  const matches = [...table.rows()].map((row) => ({ line: row.line, match: parse(row) }));
  const labels = [...new Set(matches.flatMap(({ match }) => (match ? [match[2] ?? ''] : [])))];
  const wanted =
    labels.find((label) => /mosi data/i.test(label)) ?? labels.find((label) => /mosi trans/i.test(label)) ?? labels[0];
  const entries: Entry[] = [];
  for (const { line, match } of matches) {
    if (!match || (match[2] ?? '') !== wanted) continue;
    for (const text of match[3].split(' ')) entries.push({ text: `0x${text}`, line, time: Number(match[1]), frame: 0 });
  }
  return transfers(entries, false);
}

/**
 * Logic 1 has `Time [s],Packet ID,MOSI,MISO`. Logic 2 has `name,type,start_time,duration,mosi`, and rows for
 * chip select.
 */
function saleae(table: Table): Transfers | undefined {
  const header = findHeader(table, /^mosi$/i);
  if (!header) return undefined;
  // A scope's probe may be named MOSI too.
  if (table.head.some(({ cells }) => /^-?\d+[.,]\d/.test(cells[header.columns[0]] ?? ''))) return undefined;
  const place = (name: RegExp): number => header.row.cells.findIndex((cell) => name.test(cell));
  const [type, time, packet] = [place(/^type$/i), place(/^(start.)?time/i), place(/^packet/i)];
  if (type < 0 && packet < 0 && place(/^(s?cl?k|clock)/i) >= 0) {
    throw new InputError(
      "this is the logic analyser's raw pin data. Add its SPI analyzer and export that table, in hex.",
    );
  }
  const secondsOf = clock(table, header.row.cells[time]);
  const entries: Entry[] = [];
  let selects = 0;
  // Of several analyzers in one table, the DAC's is by far the busiest.
  const name = place(/^name$/i);
  const names = [...table.head.slice(1).map(({ cells }) => cells), ...table.spread].map((cells) => cells[name]);
  const analyzer = cheapest([...new Set(names)], (each) => -names.filter((other) => other === each).length);
  for (const { cells, line } of rowsAfter(table, header.row)) {
    const text = cells[header.columns[0]];
    if (cells[name] !== analyzer) continue;
    if (/^enable$/i.test(cells[type])) selects++;
    if (text === undefined || (type >= 0 && !/^result$/i.test(cells[type]))) continue;
    entries.push({ text, line, time: secondsOf(cells[time]), frame: packet >= 0 ? Number(cells[packet]) : selects });
  }
  return transfers(entries, true);
}

/** Logic 1's export of its decoded results: `0.01,SPI,MOSI: 0x3800;  MISO: 0x0000`. */
function saleaeSearch(table: Table): Transfers | undefined {
  const parse = ({ cells }: Row): RegExpExecArray | null => /^([^,]+),.*\bMOSI: *([^;]*)/.exec(cells.join(','));
  if (table.head.filter(parse).length <= table.head.length / 2) return undefined;
  const secondsOf = clock(table);
  const entries = [...table.rows()].flatMap((row) => {
    const match = parse(row);
    return match ? [{ text: match[2].split(',')[0].trim(), line: row.line, time: secondsOf(match[1]), frame: 0 }] : [];
  });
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

/** Logic 1 without its header, or any list of `0x` values, with or without a time in front of each row. */
function bareColumns(table: Table): Transfers | undefined {
  const isHex = (cell: string): boolean => /^0x[\da-f]+$/i.test(cell);
  const isDecimalLogic1 = ({ cells }: Row): boolean =>
    cells.length === 4 && /^\d+$/.test(cells[2]) && [cells[1], cells[3]].every((cell) => /^\d*$/.test(cell));
  // In decimal, only the DAC's control bits tell this log from a scope's columns. They open every word, or every
  // other byte.
  const opensWord = ({ cells }: Row): boolean =>
    [4, 12].some((shift) => (Number(cells[2]) >> shift) % 8 === 3 && Number(cells[2]) >> shift < 16);
  const isDecimal =
    table.head.every(isDecimalLogic1) &&
    table.head.every((row, i) => opensWord(row) || opensWord(table.head[i + 1] ?? table.head[i - 1] ?? row));
  const hexRows = table.head.filter(({ cells }) => cells.some(isHex));
  if (!isDecimal && hexRows.length <= table.head.length / 2) return undefined;
  const first = isDecimal ? table.head[0] : hexRows[0];
  const place = isDecimal ? 2 : first.cells.findIndex(isHex);
  const secondsOf = clock(table, table.head[table.head.indexOf(first) - 1]?.cells[0]);
  const entries = [...rowsAfter(table, undefined)].flatMap(({ cells, line }) => {
    // In Logic 1's layout the value after MOSI's is MISO's.
    const texts = line < first.line ? [] : cells.slice(place, place === 2 ? 3 : undefined).filter(Boolean);
    return texts.map((text) => ({
      text,
      line,
      time: place > 0 ? secondsOf(cells[0]) : Number.NaN,
      frame: place > 1 ? Number(cells[1]) : 0,
    }));
  });
  const countsRows = hexRows.every(({ cells }, i) => Number(cells[0]) === Number(first.cells[0]) + i);
  return transfers(entries, isDecimal || !countsRows);
}

/** Reads relative or ISO times. A date's fraction is kept apart, since a double cannot hold nanoseconds since 1970. */
function clock(table: Table, heading = ''): (cell: string | undefined) => number {
  const { scale } = readHeading([heading]);
  let firstWhole: number | undefined;
  return (cell = ''): number => {
    const iso = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:?\d\d)?$/.exec(cell);
    if (!iso) return scale * table.number(cell);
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
