import { expect, test } from 'vitest';
import { checkCapture } from '../../../src/check/capture.js';
import { modelReference } from '../../../src/check/reference.js';
import { analyzeJob } from '../../../src/jobs/analyze.js';
import { read } from '../../support/files.js';
import { PIN_FILES, pinChanges } from '../../support/pins.js';
import { play, rowsOf } from '../../support/songs.js';
import { wordsSent } from '../../support/tables.js';

const SONG = { notes: { a: { hz: '2000 + 0.5*x', samples: 900, attack: 200, decay: 200 } }, play: 'a' };
const sentOn = (board) => wordsSent(rowsOf(play({ ...SONG, board })));

test.each([
  ['VCD', 'pic32', {}],
  ['digital.csv', 'rp2040', { order: ['data', 'isr', 'clock', 'select'] }],
  ['sigrok session', 'rp2350', { order: ['isr', 'select', 'data', 'clock'], idleClock: 1 }],
  ['VCD', 'rp2040', { order: ['data', 'clock'] }],
])('a %s of a %s wired as %j gives every word, and passes word for word', async (kind, board, wiring) => {
  const sent = sentOn(board);
  const capture = await read(PIN_FILES[kind](pinChanges(sent, wiring)));
  expect([...capture.spi.words]).toEqual(sent.map(({ word }) => word));
  expect(checkCapture(capture, modelReference(play({ ...SONG, board })), {}).findings).toEqual([]);
});

test('a pin that frames the ISR gives its time and its load', async () => {
  const capture = await read(PIN_FILES.VCD(pinChanges(sentOn('rp2040'), { isrSteps: 150 })));
  const { record, content } = analyzeJob({ ...capture, name: '' }, {}, () => {});
  expect(record().notes).toMatchObject([{ isr_s: 15e-6, isr_max_s: 15e-6, isr_load: 0.6 }]);
  expect([...content('text', '', '')].join('')).toContain('15 µs, at most 15 µs; load 60%');
});

test('--pins overrules, and other traffic is refused as such', async () => {
  const file = PIN_FILES.VCD(pinChanges(sentOn('rp2040')));
  expect((await read(file, { pins: 'D1,2,d0' })).spi.words).toHaveLength(900);
  await expect(read(file, { pins: 'clock=D1,data=D3' })).rejects.toThrow("not an MCP4822 DAC's");
  await expect(read(file, { pins: 'clock=SCK' })).rejects.toThrow('no pin is called "sck". There are "D0", "D1"');
  const flash = Array.from({ length: 200 }, (_, i) => ({ word: (i * 40503) % 65536, seconds: i / 40000 }));
  await expect(read(PIN_FILES['digital.csv'](pinChanges(flash)))).rejects.toThrow("not an MCP4822 DAC's");
});

test.each([
  ['a column of remarks', (cells, row) => [...cells, row ? 'checked' : 'Notes']],
  ['its times last', ([time, ...pins]) => [...pins, time]],
  ['levels in exponent form', ([time, ...pins], row) => [time, ...pins.map((pin) => (row ? `${pin}E+00` : pin))]],
])('a table of pins with %s gives the same words', async (_, edit) => {
  const sent = sentOn('rp2040');
  const lines = String(PIN_FILES['digital.csv'](pinChanges(sent)))
    .trim()
    .split('\n');
  const capture = await read(lines.map((line, row) => `${edit(line.split(','), row)}\n`).join(''));
  expect([...capture.spi.words]).toEqual(sent.map(({ word }) => word));
});
