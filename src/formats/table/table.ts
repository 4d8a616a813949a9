import { CsvError, parse } from 'csv-parse/sync';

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
  /** A cell's value in the file's own way of writing numbers, or NaN. */
  number(cell: string | undefined): number;
}

const HEAD_ROWS = 400;
const CHUNK_CHARACTERS = 1 << 16;
const SPACES = ' ';

export function parseTable(text: string): Table {
  const opening = text
    .slice(0, 4 * CHUNK_CHARACTERS)
    .split('\n')
    .filter((line) => /\d/.test(line))
    .slice(0, HEAD_ROWS);
  const later = opening.length < HEAD_ROWS ? [] : spreadLines(text);
  const delimiter = findDelimiter([...opening.slice(opening.length >> 1), ...later]);
  const rows = (): Iterable<Row> => splitRows(text, delimiter);
  const head: Row[] = [];
  for (const row of rows()) if (head.push(row) === HEAD_ROWS) break;
  const spread = [...splitRows(later.join('\n'), delimiter)].map((row) => row.cells);
  const groupMark = findGroupMark([...head.slice(head.length >> 1).map((row) => row.cells), ...spread].flat());
  return {
    head,
    spread,
    rows,
    isUnfinished: !text.endsWith('\n'),
    number: (cell) => parseNumber(cell ?? '', groupMark),
  };
}

function spreadLines(text: string): string[] {
  return Array.from(
    { length: HEAD_ROWS },
    (_, i) => text.indexOf('\n', Math.floor((text.length * (i + 20)) / (HEAD_ROWS + 20))) + 1,
  )
    .map((start) => (start > 0 ? text.slice(start, Math.max(start, text.indexOf('\n', start))) : ''))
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
  return chunk.split('\n').map((line) => line.replaceAll('"', '').split(delimiter));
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
