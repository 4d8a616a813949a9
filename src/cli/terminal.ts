import { EXIT } from './command.js';
import { explain, systemCode } from './failures.js';

let isListening = true;

/** A reader that has gone away is no fault. Any other failure to print is. */
export function watchStreams(): void {
  process.stdout.on('error', (error) => {
    if (isListening && systemCode(error) !== 'EPIPE') {
      complain('error', `cannot write to standard output: ${explain(error)}`);
      process.exitCode = EXIT.badInput;
    }
    isListening = false;
  });
  process.stderr.on('error', () => {});
}

/** False once standard output has been closed, as by `| head`. */
export function isAnyoneListening(): boolean {
  return isListening;
}

export function print(text: string): void {
  if (isListening) process.stdout.write(text);
}

export function printJson(value: unknown): void {
  print(`${JSON.stringify(value)}\n`);
}

/** A name as it can be shown on one line, without any control code reaching the terminal. */
export function shown(name: string): string {
  return name.replace(/\p{Cc}/gu, '?');
}

export function complain(kind: 'error' | 'warning', message: string): void {
  process.stderr.write(
    `birdsong: ${kind === 'warning' ? 'warning: ' : ''}${message.split('\n').map(shown).join('\n')}\n`,
  );
}

/** Lines up columns. Those whose cells are all numbers go to the right. */
export function formatTable(rows: string[][], indent = ''): string {
  const cells = rows.map((row) => row.map(shown));
  const widths = cells[0].map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const isNumeric = widths.map(
    (_, column) => cells.length > 1 && cells.slice(1).every((row) => /^([-+]?[\d.]+%?|-|)$/.test(row[column])),
  );
  const line = (row: string[]): string =>
    row
      .map((cell, column) => (isNumeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column])))
      .join('  ');
  return cells
    .map((row) => `${indent}${line(row)}`.trimEnd())
    .join('\n')
    .concat('\n');
}
