import { InputError } from '../../errors.js';
import type { ReadOptions, Recording } from '../recording.js';
import { statedRate } from '../scope/dialects.js';
import { rowsAfter, type Table } from '../table/table.js';
import type { PinCapture } from './pins.js';
import { clockOf } from './transfers.js';
import { readPins } from './wiring.js';

const LOGIC_NAME = /^(channel|dio|d|ch|logic) ?\d+$|^(s?cl?k|mosi|cs)$/i;

/** Saleae's digital.csv, WaveForms' raw data and sigrok's CSV: a column of 0s and 1s for each pin. */
export function readPinTable(table: Table, options: ReadOptions): Recording | undefined {
  const isLevel = (cell = ''): boolean => cell === '0' || cell === '1';
  const last = table.head[table.head.length - 1]?.cells ?? [];
  const body = [...table.head.slice(table.head.length >> 1, -1).map(({ cells }) => cells), ...table.spread];
  const first = table.head.findIndex(
    ({ cells }) =>
      cells.length === last.length &&
      isLevel(cells.findLast(Boolean)) &&
      cells.slice(1).every((cell) => !cell || isLevel(cell)),
  );
  const header = table.head[first - 1]?.cells ?? [];
  const hasTime = body.some((cells) => !isLevel(cells[0]));
  const places = last.map((_, place) => place).filter((place) => (place > 0 || !hasTime) && last[place] !== '');
  const areLevels = body.length > 0 && body.every((cells) => places.every((place) => isLevel(cells[place])));
  if (
    first < 0 ||
    !areLevels ||
    places.length === 0 ||
    (places.length < 2 && !LOGIC_NAME.test(header[places[0]] ?? ''))
  )
    return undefined;

  const rate = hasTime ? undefined : (options.inputRate ?? statedRate(table));
  if (!hasTime && !rate)
    throw new InputError('these logic pins have no times and no stated rate. Give one, as in --input-rate 24M.');
  const pins = places.slice(0, 32);
  const replay: PinCapture['replay'] = (visit) => {
    const secondsOf = clockOf(table, header[0]);
    let [before, count, time] = [Number.NaN, 0, -Infinity];
    for (const { cells, line } of rowsAfter(table, table.head[first - 1])) {
      if (!pins.every((place) => isLevel(cells[place]))) continue;
      const levels = pins.reduce((bits, place, pin) => bits | (Number(cells[place]) << pin), 0);
      count++;
      if (levels === before) continue;
      const seconds = rate ? count / rate : secondsOf(cells[0]);
      if (!(seconds >= time))
        throw new InputError(
          `line ${line}: the time is unreadable or runs backwards. Keep one capture to a file, sorted by time.`,
        );
      [before, time] = [levels, seconds];
      if (visit(seconds, levels)) return;
    }
  };
  return readPins(
    { names: pins.map((place, pin) => header[place] || `D${pin}`), replay },
    { ...options, inputRate: undefined },
  );
}
