import { InputError, quote, type Warn } from '../../errors.js';
import { counted } from '../../units.js';
import { isComment, type Row, type Table } from '../table/table.js';
import { type ColumnHeading, readHeading, sideHeading } from './dialects.js';

/** A column of numbers, in seconds or volts where its heading gives a unit. */
export interface Column extends ColumnHeading {
  values: number[];
}

/** Scopes write about 9.9e37 for a point that is off the screen. */
const LARGEST_READING = 1e30;

/** Finds a table's block of numbers by its shape, and the line that each of its rows stands on. */
export function readColumns(table: Table, warn: Warn): { columns: Column[]; lines: number[] } | undefined {
  const places = dataPlaces(table);
  const first = table.head.findIndex((row) =>
    places.every((place) => isNumber(table, row, place) || (place !== places[0] && !row.cells[place])),
  );
  if (places.length === 0 || first < 0) return undefined;
  refuseSpoiltFirstRow(table, first, places);
  const headerRows = findHeaderRows(table.head.slice(0, first), places);
  const { values, lines } = readBody(table, table.head[first].line, places, headerRows, warn);
  const columns = places.map((place, i) => {
    const texts = headerRows.length > 0 ? headerRows.map(({ cells }) => cells[place] ?? '') : sideHeading(table, place);
    const heading = readHeading(texts);
    return { ...heading, values: values[i].map((value) => value * heading.scale) };
  });
  return lines.length < 2 ? undefined : { columns, lines };
}

function isNumber(table: Table, { cells }: Row, place: number): boolean {
  return !Number.isNaN(table.number(cells[place]));
}

/** A first sample that does not parse must not pass for one more row of the preamble. */
function refuseSpoiltFirstRow(table: Table, first: number, places: number[]): void {
  const [header, row] = [table.head[first - 2], table.head[first - 1]];
  if (!header || readHeading([header.cells[places[0]] ?? '']).role !== 'time') return;
  const hasNumber = (each: Row): boolean => places.some((place) => isNumber(table, each, place));
  const hasFraction = places.some((place) => /[.,]\d/.test(row.cells[place] ?? ''));
  if (!hasNumber(header) && hasNumber(row) && hasFraction) throw badRow(table, row, places);
}

/** The columns with numbers past the preamble. One that has only some is kept, so that its fault is reported. */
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
    if (strays.some((stray) => places.slice(1).some((place) => isNumber(table, stray, place)))) {
      warn(`ignoring ${counted(strays.length, 'row')} before line ${row.line}, where a channel has no values.`);
    }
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
