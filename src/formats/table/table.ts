import { CsvError, parse } from 'csv-parse/sync';

export interface Row {
  line: number;
  cells: string[];
}

/** Delimited text. Its cells are trimmed, and blank rows are left out. */
export interface Table {
  /** The first rows: enough to hold any instrument's preamble and to show the data's shape. */
  head: Row[];
  rows(): Iterable<Row>;
  /** A cell's value in the file's own way of writing numbers, or NaN. */
  number(cell: string | undefined): number;
}

const HEAD_ROWS = 400;
const CHUNK_CHARACTERS = 1 << 16;
const SPACES = ' ';

export function parseTable(text: string): Table {
  const lines = text
    .slice(0, 4 * CHUNK_CHARACTERS)
    .split('\n')
    .filter((line) => /\d/.test(line))
    .slice(0, HEAD_ROWS);
  const delimiter = findDelimiter(lines.slice(lines.length >> 1));
  const rows = (): Iterable<Row> => splitRows(text, delimiter);
  const head: Row[] = [];
  for (const row of rows()) if (head.push(row) === HEAD_ROWS) break;
  const bodyCells = head.slice(head.length >> 1).flatMap((row) => row.cells);
  const endsInFraction = (mark: string): number =>
    bodyCells.filter((cell) => /[.,](?=\d*(e[-+]?\d+)?\D*$)/i.exec(cell)?.[0] === mark).length;
  const decimalComma =
    endsInFraction(',') > 0 &&
    !bodyCells.some((cell) => /^[-+]?\d*\.(\d{1,2}|\d{4,}|\d+e[-+]?\d+)$|,\d{3}\.\d/i.test(cell));
  return { head, rows, number: (cell) => parseNumber(cell ?? '', decimalComma) };
}

/** Judged on lines well past the preamble, whose punctuation may differ from the data's. */
function findDelimiter(body: string[]): string {
  const unquoted = body.map((line) => line.replace(/"[^"]*"/g, '0').trim());
  const mostly = (pattern: RegExp): boolean => unquoted.filter((line) => pattern.test(line)).length > body.length / 2;
  if (mostly(/;/)) return ';';
  if (mostly(/\|/)) return '|';
  if (mostly(/\t/) && !mostly(/,\s*\t|\t\s*,/)) return '\t';
  if (mostly(/^[-+\d.,e]*\d( +[-+.\d][-+\d.,e]*)+$/i)) return SPACES;
  // A lone column with decimal commas looks like two columns of integers, until a value such as 0,05 or -0,5.
  const isLoneColumn =
    unquoted.every((line) => /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i.test(line)) &&
    unquoted.some((line) => /,0\d|^-0,/.test(line));
  return isLoneColumn ? ';' : ',';
}

function* splitRows(text: string, delimiter: string): Generator<Row> {
  let line = 0;
  for (let start = 0; start < text.length; ) {
    const lineEnd = text.indexOf('\n', start + CHUNK_CHARACTERS);
    const end = lineEnd < 0 ? text.length : lineEnd;
    for (const record of splitChunk(text.slice(start, end), delimiter)) {
      line++;
      const cells = record.map((cell) => cell.trim());
      if (cells.some((cell) => /[^,;]/.test(cell))) yield { line, cells };
    }
    start = end + 1;
  }
}

function splitChunk(chunk: string, delimiter: string): string[][] {
  // A header such as "Time (s)  Channel 1 (V)" has spaces inside its names too.
  if (delimiter === SPACES) return chunk.split('\n').map((line) => line.trim().split(/\s+(?![([]|\d+\s*[([])/));
  // Only quotes need the full parser, which is several times slower.
  if (chunk.includes('"')) {
    try {
      return parse(chunk, { delimiter, record_delimiter: '\n', relax_quotes: true, relax_column_count: true });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
    }
  }
  return chunk.split('\n').map((line) => line.replaceAll('"', '').split(delimiter));
}

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function parseNumber(cell: string, decimalComma: boolean): number {
  if (!decimalComma && PLAIN_NUMBER.test(cell)) return Number(cell);
  const bare = cell
    .replace(/^=?['"]|"$/g, '')
    .replace(/[−–]/g, '-')
    .replace(/(?<=\d)[ '’](?=\d{3})/g, '')
    .trim();
  const ungrouped = bare.replace(decimalComma ? /(?<=^[-+]?[1-9][\d.]*)\.(?=\d{3}(?!\d))/g : /,(?=\d{3}(?!\d))/g, '');
  const pointed = decimalComma ? ungrouped.replace(',', '.') : ungrouped;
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
