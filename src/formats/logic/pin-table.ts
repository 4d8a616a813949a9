import { InputError } from '../../errors.js';
import type { ReadOptions, Recording } from '../recording.js';
import { readHeading, statedRate } from '../scope/dialects.js';
import { rowsAfter, type Table } from '../table/table.js';
import type { PinCapture } from './pins.js';
import { clockOf } from './transfers.js';
import { readPins } from './wiring.js';

const LOGIC_NAME = /^(channel|dio|d|ch|logic) ?\d+$|^(s?cl?k|mosi|cs)$/i;

const isLevel = (cell = ''): boolean => cell === '0' || cell === '1' || /^[01]e\+0+$/i.test(cell);

/** Saleae's digital.csv, WaveForms' raw data and sigrok's CSV: a column of 0s and 1s for each pin. */
export function readPinTable(table: Table, options: ReadOptions): Recording | undefined {
  const last = table.head[table.head.length - 1]?.cells ?? [];
  const body = [...table.head.slice(table.head.length >> 1, -1).map(({ cells }) => cells), ...table.spread];
  // A column with no digit holds remarks.
  const columns = [...last.keys()].filter((place) => body.some((cells) => /\d/.test(cells[place] ?? '')));
  const places = columns.filter((place) => body.every((cells) => isLevel(cells[place])));
  const [timePlace, ...analog] = columns.filter((place) => !places.includes(place));
  const hasTime = timePlace !== undefined;
  const first = table.head.findIndex(
    ({ cells }) => cells.length === last.length && places.every((place) => isLevel(cells[place])),
  );
  const header = table.head[first - 1]?.cells ?? [];
  const isTimed = !hasTime || timePlace === columns[0] || readHeading([header[timePlace] ?? '']).role === 'time';
  const arePins = places.length > 1 || LOGIC_NAME.test(header[places[0]] ?? '');
  if (first < 0 || analog.length > 0 || !isTimed || !arePins) return undefined;

  const rate = hasTime ? undefined : (options.inputRate ?? statedRate(table));
  if (!hasTime && !rate)
    throw new InputError('these logic pins have no times and no stated rate. Give one, as in --input-rate 24M.');
  const pins = places.slice(0, 32);
  const replay: PinCapture['replay'] = (visit) => {
    const secondsOf = clockOf(table, header[timePlace]);
    let [before, count, time] = [Number.NaN, 0, -Infinity];
    for (const { cells, line } of rowsAfter(table, table.head[first - 1])) {
      if (!pins.every((place) => isLevel(cells[place]))) continue;
      const levels = pins.reduce((bits, place, pin) => bits | (Number(cells[place]) << pin), 0);
      count++;
      if (levels === before) continue;
      const seconds = rate ? count / rate : secondsOf(cells[timePlace]);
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
