import { cheapest } from '../../statistics.js';
import { readHeading } from '../scope/dialects.js';
import { findHeader, type Row, rowsAfter, type Table } from '../table/table.js';
import { clockOf, type Entry, type Transfers, transfersOf } from './transfers.js';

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
  const matches = table.head.flatMap((row) => (parse(row) ? [parse(row) as RegExpExecArray] : []));
  const labels = new Set<string>();
  for (const row of matches.some((match) => match[2]) ? table.rows() : []) labels.add(parse(row)?.[2] ?? '');
  const wanted =
    [/mosi data/i, /mosi trans/i, /./].map((name) => [...labels].find((label) => name.test(label))).find(Boolean) ?? '';
  const isBit = (text: string): boolean => text.length === 1;
  // By default sigrok-cli prints each word's bits, then MISO's value if it has that pin, MOSI's, and the transfer again.
  const hasBits = !wanted && matches.filter((match) => isBit(match[3])).length > matches.length / 2;
  function* entries(): Generator<Entry> {
    let [bits, ahead] = [0, 0];
    for (const row of table.rows()) {
      const match = parse(row);
      if (!match || (match[2] ?? '') !== wanted) continue;
      if (hasBits && isBit(match[3])) {
        bits++;
        continue;
      }
      if (bits > 0) [ahead, bits] = [bits === 32 || (bits === 16 && match[3].length === 2) ? 2 : 1, 0];
      if (hasBits && --ahead !== 0) continue;
      for (const text of match[3].split(' '))
        yield { text: `0x${text}`, line: row.line, time: Number(match[1]), frame: 0 };
    }
  }
  return transfersOf(entries, false);
}

/**
 * Logic 1 has `Time [s],Packet ID,MOSI,MISO`. Logic 2 has `name,type,start_time,duration,mosi`, and rows for
 * chip select. DSView has `Id,Time[ns],0:SPI: MOSI data`.
 */
function saleae(table: Table): Transfers | undefined {
  const header = findHeader(table, /^mosi$|: mosi data$/i);
  if (!header) return undefined;
  // A scope's probe may be named MOSI too.
  if (table.head.some(({ cells }) => /^-?\d+[.,]\d/.test(cells[header.columns[0]] ?? ''))) return undefined;
  const place = (name: RegExp): number => header.row.cells.findIndex((cell) => name.test(cell));
  const [type, time, packet] = [place(/^type$/i), place(/^(start.)?time/i), place(/^packet/i)];
  const units = table.head[table.head.indexOf(header.row) + 1];
  const hasUnitsRow = units && readHeading([units.cells[time] ?? '']).hasUnit;
  const secondsOf = clockOf(table, hasUnitsRow ? units.cells[time] : header.row.cells[time]);
  // Of several analyzers in one table, the DAC's is by far the busiest.
  const name = place(/^name$/i);
  const names = [...table.head.slice(1).map(({ cells }) => cells), ...table.spread].map((cells) => cells[name]);
  const analyzer = cheapest([...new Set(names)], (each) => -names.filter((other) => other === each).length);
  const [top, mosi] = [hasUnitsRow ? units : header.row, header.columns[0]];
  function* entries(): Generator<Entry> {
    let selects = 0;
    for (const { cells, line } of rowsAfter(table, top)) {
      const text = cells[mosi];
      if (cells[name] !== analyzer) continue;
      if (/^enable$/i.test(cells[type])) selects++;
      if (text === undefined || (type >= 0 && !/^result$/i.test(cells[type]))) continue;
      yield { text, line, time: secondsOf(cells[time]), frame: packet >= 0 ? Number(cells[packet]) : selects };
    }
  }
  return transfersOf(entries, true);
}

/** The entries of each row in turn. */
function fromRows(rows: () => Iterable<Row>, entriesOf: (row: Row) => Entry[]): () => Iterable<Entry> {
  return function* (): Generator<Entry> {
    for (const row of rows()) yield* entriesOf(row);
  };
}

/** Logic 1's export of its decoded results: `0.01,SPI,MOSI: 0x3800;  MISO: 0x0000`. */
function saleaeSearch(table: Table): Transfers | undefined {
  const parse = ({ cells }: Row): RegExpExecArray | null => /^([^,]+),.*\bMOSI: *([^;]*)/.exec(cells.join(','));
  if (table.head.filter(parse).length <= table.head.length / 2) return undefined;
  const secondsOf = clockOf(table);
  const entries = fromRows(table.rows, (row) => {
    const match = parse(row);
    return match ? [{ text: match[2].split(',')[0].trim(), line: row.line, time: secondsOf(match[1]), frame: 0 }] : [];
  });
  return transfersOf(entries, true);
}

/** The CSV that `render` writes. */
function renderedWords(table: Table): Transfers | undefined {
  const header = findHeader(table, /^time_s$/, /^word_a$/, /^word_b$/);
  if (!header) return undefined;
  const [time, ...words] = header.columns;
  const entries = fromRows(
    () => rowsAfter(table, header.row),
    ({ cells, line }) =>
      words.flatMap((place) =>
        cells[place] ? [{ text: cells[place], line, time: table.number(cells[time]), frame: 0 }] : [],
      ),
  );
  const transfers = transfersOf(entries, true);
  return transfers.values.length > 0 ? transfers : undefined;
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
    table.head.length > 0 &&
    table.head.every(isDecimalLogic1) &&
    table.head.every((row, i) => opensWord(row) || opensWord(table.head[i + 1] ?? table.head[i - 1] ?? row));
  const hexRows = table.head.filter(({ cells }) => cells.some(isHex));
  if (!isDecimal && hexRows.length <= table.head.length / 2) return undefined;
  const first = isDecimal ? table.head[0] : hexRows[0];
  const place = isDecimal ? 2 : first.cells.findIndex(isHex);
  // A mixed-signal scope writes its digital pods in hex, after its volts.
  if (
    first.cells.slice(1, place).some((cell) => /^[-+]?\d*[.,]\d/.test(cell)) &&
    !/^time|^t\b/i.test(table.head[0].cells[1] ?? '')
  )
    return undefined;
  const secondsOf = clockOf(table, table.head[table.head.indexOf(first) - 1]?.cells[0]);
  const entries = fromRows(
    () => rowsAfter(table, undefined),
    ({ cells, line }) => {
      // In Logic 1's layout the value after MOSI's is MISO's.
      const texts = line < first.line ? [] : cells.slice(place, place === 2 ? 3 : undefined).filter(Boolean);
      return texts.map((text) => ({
        text,
        line,
        time: place > 0 ? secondsOf(cells[0]) : Number.NaN,
        frame: place > 1 ? Number(cells[1]) : 0,
      }));
    },
  );
  const countsRows = hexRows.every(({ cells }, i) => Number(cells[0]) === Number(first.cells[0]) + i);
  return transfersOf(entries, isDecimal || !countsRows);
}
