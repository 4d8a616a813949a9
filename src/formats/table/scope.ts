import { InputError, quote, type Warn } from '../../errors.js';
import { signalOf } from '../../signal.js';
import { counted } from '../../units.js';
import type { ReadOptions, Recording } from '../recording.js';
import { type ColumnHeading, readHeading, sideHeading, statedRate } from './scope-dialects.js';
import { isComment, type Row, type Table } from './table.js';
import { type TimeBase, timeBaseOf } from './time-base.js';

interface Column extends ColumnHeading {
  values: number[];
}

/** Scopes write about 9.9e37 for a point that is off the screen. */
const LARGEST_READING = 1e30;

/** Reads any table whose rows are samples. The data is found by its shape, and headers only add what they state. */
export function readScopeTable(table: Table, options: ReadOptions): Recording | undefined {
  const places = dataPlaces(table);
  const isNumber = (row: Row, place: number): boolean => !Number.isNaN(table.number(row.cells[place]));
  const first = table.head.findIndex((row) =>
    places.every((place) => isNumber(row, place) || (place !== places[0] && !row.cells[place])),
  );
  if (places.length === 0 || first < 0) return undefined;

  const [heading, spoilt] = [table.head[first - 2], table.head[first - 1]];
  const isHeading =
    heading &&
    readHeading([heading.cells[places[0]] ?? '']).role === 'time' &&
    !places.some((place) => isNumber(heading, place));
  // A first sample that does not parse must not pass for one more row of the preamble.
  if (
    isHeading &&
    places.some((place) => isNumber(spoilt, place)) &&
    /[.,]\d/.test(places.map((place) => spoilt.cells[place]).join(' '))
  ) {
    throw badRow(table, spoilt, places);
  }
  const headerRows = findHeaderRows(table.head.slice(0, first), places);
  const { values, lines } = readBody(table, table.head[first].line, places, headerRows, options.warn);
  const columns: Column[] = places.map((place, i) => {
    const heading = readHeading(
      headerRows.length > 0 ? headerRows.map(({ cells }) => cells[place] ?? '') : sideHeading(table, place),
    );
    return { ...heading, values: values[i].map((value) => value * heading.scale) };
  });
  if (lines.length < 2) return undefined;

  const counters = columns.filter(
    (column, i) =>
      columns.length > 1 && column.role !== 'time' && (i === 0 || column.role === 'index') && countsRows(column.values),
  );
  const candidates = columns.filter((column) => !counters.includes(column) && column.role !== 'auxiliary');
  const time =
    candidates.find((column) => column.role === 'time' && rises(column.values)) ??
    (candidates[0]?.role === 'time' ? candidates[0] : undefined) ??
    (candidates.length > 1
      ? candidates.find(({ values: own }, i) => (i === 0 ? rises(own) : risesEvenly(own)))
      : undefined);
  const repeatsTime = (column: Column): boolean =>
    (column.role === 'time' && rises(column.values)) || column.values.every((value, i) => value === time?.values[i]);
  const traces = candidates.filter((column) => !repeatsTime(column));
  if (traces.length === 0)
    throw new InputError('this table has times but no values. Export it again with a channel switched on.');

  const { rate, resample } = findTimeBase(table, time, lines, options);
  return {
    kind: 'scope',
    channels: traces.map((trace) =>
      signalOf(Float32Array.from(resample?.(trace.values) ?? trace.values), rate, 'volt'),
    ),
    channelNames: traces.map(({ name }, i) =>
      name && !/^(\P{L}+|m?v|volts?)$/iu.test(name) ? name : `Channel ${Number(name) || i + 1}`,
    ),
  };
}

/** The columns that hold numbers past the preamble. One that does so only in part is kept, so that its fault is reported. */
function dataPlaces({ head, spread, number }: Table): number[] {
  const numbersIn = (cells: string[]): boolean[] => cells.map((cell) => !Number.isNaN(number(cell)));
  const isNumeric = head.map(({ cells }) => numbersIn(cells));
  // Preamble rows open with a label. Tektronix's side-by-side layout does too, but only in its first rows.
  const unlabelled = isNumeric.filter((row, i) => row.includes(true) && (row[0] || head[i].cells[0] === ''));
  const numeric = unlabelled.length > 1 ? unlabelled : isNumeric.filter((row) => row.includes(true));
  const body = [...numeric.slice(numeric.length >> 1), ...spread.map(numbersIn)];
  const width = body.reduce((most, row) => Math.max(most, row.length), 0);
  return Array.from({ length: width }, (_, place) => place).filter(
    (place) => body.filter((row) => row[place]).length > body.length / 10,
  );
}

/** The last one or two rows before the data that put something over the data's columns. */
function findHeaderRows(preamble: Row[], places: number[]): Row[] {
  const covers = (row: Row): boolean =>
    places.filter((place) => row.cells[place]).length >= Math.max(1, places.length - 1, Math.min(2, places.length));
  // "#Period: 1 ms" states a setting, and names no column.
  const rows = preamble
    .filter((row) => !/^#[^,]*:/.test(row.cells[0]))
    .filter((row) => covers(row) || (/^#?\s*$/.test(row.cells[places[0]] ?? '') && row.cells[places[1]]))
    .slice(-2);
  const isUnit = (cell = ''): boolean =>
    /^[([]?([pnuµμmk]?[sva]|(milli|micro)?(sec(ond)?s?|volts?|amp(ere)?s?)|sequence|value|-)?[)\]]?$/i.test(cell);
  return rows.length === 2 && places.every((place) => isUnit(rows[1].cells[place])) ? rows : rows.slice(-1);
}

function readBody(
  table: Table,
  firstLine: number,
  places: number[],
  headerRows: Row[],
  warn: Warn,
): { values: number[][]; lines: number[] } {
  const values = places.map((): number[] => []);
  const lines: number[] = [];
  const headers = headerRows.map(({ cells }) => cells.join());
  // Rows that are not samples may come before the data or after it, but never inside it.
  let strays: Row[] = [];
  let [previousRow, lastRow]: (Row | undefined)[] = [];
  for (const row of table.rows()) {
    if (row.line < firstLine || isComment(row)) continue;
    const numbers = places.map((place) => table.number(row.cells[place]));
    if (!numbers.every((value) => Math.abs(value) < LARGEST_READING)) {
      const isBlank = places.every((place, i) => Math.abs(numbers[i]) < LARGEST_READING || !row.cells[place]);
      if (!isBlank && numbers.some((value) => !Number.isNaN(value)) && /nan|inf|∞|e\+?3\d/i.test(row.cells.join()))
        throw badRow(table, row, places);
      if (!headers.includes(row.cells.join())) strays.push(row);
      continue;
    }
    if (strays.length > 0 && lines.length > 0) throw badRow(table, strays[0], places);
    [strays, previousRow, lastRow] = [[], lastRow, row];
    lines.push(row.line);
    for (let i = 0; i < places.length; i++) values[i].push(numbers[i]);
  }
  // A file that is cut inside its last number loses that number's exponent.
  const [before, last] = [previousRow, lastRow].map(
    (row) => places.filter((place) => /e[-+]?\d\d/i.test(row?.cells[place] ?? '')).length,
  );
  if (lastRow && table.isUnfinished && before === places.length && last < before) {
    for (const column of [lines, ...values]) column.pop();
    strays.unshift(lastRow);
  }
  if (strays.length > 0)
    warn(`ignoring ${counted(strays.length, 'row')} from line ${strays[0].line}: the samples end there.`);
  return { values, lines };
}

function badRow(table: Table, { line, cells }: Row, places: number[]): InputError {
  const place = places.find((at) => !(Math.abs(table.number(cells[at])) < LARGEST_READING)) ?? 0;
  const problem = cells[place] ? `${quote(cells[place])} is not a usable number` : 'a value is missing';
  return new InputError(`line ${line}, column ${place + 1}: ${problem}. Correct or remove that row.`);
}

function countsRows(values: number[]): boolean {
  return Number.isInteger(values[0]) && values.every((value, i) => value === values[0] + i);
}

/** An unnamed first column is time if it climbs nearly throughout. */
function rises(values: number[]): boolean {
  const falls = values.filter((value, i) => value < values[i - 1]).length;
  return (
    values[values.length - 1] > values[0] &&
    falls <= values.length / 100 &&
    new Set(values.slice(0, 1000)).size > Math.min(1000, values.length) / 50 + 1
  );
}

function risesEvenly(values: number[]): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return (
    values.length > 10 && step > 0 && values.every((value, i) => Math.abs(value - values[0] - i * step) < step / 10)
  );
}

function findTimeBase(
  table: Table,
  time: Column | undefined,
  lines: number[],
  { inputRate, warn }: ReadOptions,
): TimeBase {
  if (inputRate) return { rate: inputRate };
  const stated = statedRate(table);
  // A column called "X" or "Time" that only counts rows is no clock.
  if (!time || (time.scale === 1 && countsRows(time.values))) {
    if (stated) return { rate: stated };
    throw new InputError('this table has no time column and states no sample rate. Give one, as in --input-rate 48k.');
  }
  const backwards = time.values.findIndex((value, i) => value < time.values[i - 1]);
  if (backwards > 0)
    throw new InputError(`line ${lines[backwards]}: time runs backwards. Keep one capture to a file, sorted by time.`);
  return timeBaseOf(time.values, stated, warn);
}
