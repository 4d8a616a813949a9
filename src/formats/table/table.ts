import { CsvError, parse } from 'csv-parse/sync';
import { smallest } from '../../statistics.js';
import type { Lines } from '../text.js';

export interface Row {
  line: number;
  cells: string[];
}

/** Delimited text. Its cells are trimmed, and blank rows are left out. */
export interface Table {
  /** The first rows: enough to hold any instrument's preamble and to show the data's shape. */
  head: Row[];
  /** The cells of some rows from all through the rest, since a capture may open with silence or with blanks. */
  spread: string[][];
  rows(): Iterable<Row>;
  /** True where the last line has no end, so that it may have been cut. */
  isUnfinished: boolean;
  /** A generous guess at the number of rows. */
  mostRows: number;
  /** A cell's value in the file's own way of writing numbers, or NaN. */
  number(cell: string | undefined): number;
}

const HEAD_ROWS = 400;
const OPENING_BYTES = 1 << 18;
const SPACES = ' ';

/** The Arduino serial monitor puts this before each line. */
const ARRIVAL_TIME = /^\d\d:\d\d:\d\d\.\d{3} -> /gm;

/** Praat's word for no pitch becomes the 0 that other trackers write. */
function cleaned(text: string): string {
  return (text.includes(' -> ') ? text.replace(ARRIVAL_TIME, '') : text).replaceAll('--undefined--', '0');
}

export function parseTable(text: Lines): Table {
  const opening = cleaned(text.excerpt(0, OPENING_BYTES))
    .split('\n')
    .filter((line) => /\d/.test(line))
    .slice(0, HEAD_ROWS);
  const later = opening.length < HEAD_ROWS ? [] : spreadLines(text);
  const delimiter = findDelimiter([...opening.slice(opening.length >> 1), ...later]);
  const rows = (): Iterable<Row> => splitRows(text.chunks(), delimiter);
  const head: Row[] = [];
  for (const row of rows()) if (head.push(row) === HEAD_ROWS) break;
  const spread = [...splitRows([later.join('\n')], delimiter)].map((row) => row.cells);
  const groupMark = findGroupMark([...head.slice(head.length >> 1).map((row) => row.cells), ...spread].flat());
  return {
    head,
    spread,
    rows,
    isUnfinished: !text.excerpt(Math.max(0, text.byteLength - 512), 514).endsWith('\n'),
    mostRows: Math.ceil(text.byteLength / Math.max(2, smallest(later.map((line) => line.length)))) + 2 * HEAD_ROWS,
    number: (cell) => parseNumber(cell ?? '', groupMark),
  };
}

function spreadLines({ byteLength, excerpt }: Lines): string[] {
  return Array.from({ length: HEAD_ROWS }, (_, i) =>
    cleaned(excerpt(Math.floor((byteLength * (i + 20)) / (HEAD_ROWS + 20)), 2048)).split('\n'),
  )
    .map((lines) => (lines.length > 2 ? lines[1] : ''))
    .filter((line) => /\d/.test(line));
}

/** The mark that groups thousands. It is known only where the other one is seen to be the decimal mark. */
function findGroupMark(cells: string[]): '.' | ',' | undefined {
  const isDecimal = (mark: string): boolean => {
    const pattern = new RegExp(
      `^[-+]?(0?[${mark}]\\d+|[\\d.,]*[${mark}](\\d{1,2}|\\d{4,}|\\d+e[-+]?\\d+)|\\d+[^${mark}\\d]\\d{3}[${mark}]\\d+)$`,
      'i',
    );
    return cells.some((cell) => pattern.test(cell));
  };
  if (isDecimal('.') === isDecimal(',')) return undefined;
  return isDecimal('.') ? ',' : '.';
}

/** Judged on lines well past the preamble, whose punctuation may differ from the data's. */
function findDelimiter(body: string[]): string {
  const unquoted = body.map((line) => line.replace(/"[^"]*"/g, '0').trim());
  const mostly = (pattern: RegExp): boolean => unquoted.filter((line) => pattern.test(line)).length > body.length / 2;
  if (mostly(/;/)) return ';';
  if (mostly(/\|/)) return '|';
  if (mostly(/\t/) && !mostly(/,\s*\t|\t\s*,/)) return '\t';
  // Beside a lone column, a tab at the end of each line is all that shows how the preamble is parted.
  if (body.filter((line) => /^[-+.\de]+\t/i.test(line)).length > body.length / 2 && !mostly(/,/)) return '\t';
  if (mostly(/^[-+\d.,e]*\d( +[-+.\d][-+\d.,e]*)+$/i)) return SPACES;
  // A lone column with decimal commas looks like two columns of integers, until a value such as 0,05 or -0,5.
  const isLoneColumn =
    unquoted.every((line) => /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i.test(line)) &&
    unquoted.some((line) => /,0\d|^-0,/.test(line));
  return isLoneColumn ? ';' : ',';
}

function* splitRows(chunks: Iterable<string>, delimiter: string): Generator<Row> {
  let line = 0;
  for (const chunk of chunks) {
    for (const cells of splitChunk(cleaned(chunk), delimiter)) {
      line++;
      let isBlank = true;
      for (let i = 0; i < cells.length; i++) {
        cells[i] = cells[i].trim();
        isBlank &&= !/[^,;]/.test(cells[i]);
      }
      if (!isBlank) yield { line, cells };
    }
  }
}

/** A header such as "Time (s) Channel A (mV)" has spaces inside its names, each of which ends with its unit. */
function splitAtSpaces(line: string): string[] {
  const text = line.trim().replace(/^([#%])\s+/, '$1');
  return text.split(/[)\]]\s.*[)\]]$/.test(text) ? /(?<=[)\]])\s+/ : /\s+(?![([])/);
}

function splitChunk(chunk: string, delimiter: string): string[][] {
  if (delimiter === SPACES) return chunk.split('\n').map(splitAtSpaces);
  // Only quotes need the full parser, which is several times slower.
  if (chunk.includes('"')) {
    try {
      return parse(chunk, { delimiter, record_delimiter: '\n', relax_quotes: true, relax_column_count: true });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
    }
  }
  return chunk
    .replaceAll('"', '')
    .split('\n')
    .map((line) => line.split(delimiter));
}

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function parseNumber(cell: string, groupMark: '.' | ',' | undefined): number {
  if (groupMark !== '.' && PLAIN_NUMBER.test(cell)) return Number(cell);
  const bare = cell
    .replace(/^=?['"]|"$/g, '')
    .replace(/[−–]/g, '-')
    .replace(/(?<=\d)[ '’](?=\d{3})/g, '')
    .trim();
  const isGrouped = groupMark && /^[-+]?[1-9]\d{0,2}[.,]\d{3}(?![\de])/i.test(bare);
  const pointed = (isGrouped ? bare.replaceAll(groupMark, '') : bare).replace(',', '.');
  return PLAIN_NUMBER.test(pointed) ? Number(pointed) : Number.NaN;
}

/** The first row of the head that has a cell matching each pattern, and where those cells stand. */
export function findHeader(table: Table, ...patterns: RegExp[]): { row: Row; columns: number[] } | undefined {
  for (const row of table.head) {
    const columns = patterns.map((pattern) => row.cells.findIndex((cell) => pattern.test(cell)));
    if (!columns.includes(-1)) return { row, columns };
  }
  return undefined;
}

/** A spreadsheet's error, such as #VALUE!, is a bad cell and no comment. */
export function isComment({ cells }: Row): boolean {
  return /^#(?![A-Z/0]+[!?]$|N\/A$)/.test(cells[0]);
}

/** The rows after a header, without comments and without the header again. */
export function* rowsAfter(table: Table, header: Row | undefined): Generator<Row> {
  for (const row of table.rows()) {
    const isHeader = header && (row.line <= header.line || row.cells.every((cell, i) => cell === header.cells[i]));
    if (!isHeader && !isComment(row)) yield row;
  }
}
