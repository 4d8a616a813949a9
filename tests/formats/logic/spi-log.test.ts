import { expect, test } from 'vitest';
import { read } from '../../support/files.js';
import { firstDifference } from '../../support/signals.js';
import { play, rowsOf, samplesOf } from '../../support/songs.js';
import { SPI_LOGS, wordsSent } from '../../support/tables.js';

const NOTES = { a: { hz: 3000, samples: 300, attack: 90, decay: 90 }, rest: { silent: true, samples: 150 } };
const codesIn = (signal) => Array.from(samplesOf(signal), (volts) => Math.round((volts / 2.048) * 4096));

test.each(Object.keys(SPI_LOGS))('%s decodes to both channels’ codes', async (dialect) => {
  const rows = rowsOf(play({ notes: NOTES, play: 'rest a' }));
  const { channels, kind } = await read(SPI_LOGS[dialect](wordsSent(rows)), { boardRate: () => 44004.4 });
  expect([kind, Math.round(channels[0].rate)]).toEqual(['spi', 44004]);
  for (const channel of [0, 1])
    expect(
      firstDifference(
        codesIn(channels[channel]),
        rows.map((row) => Number(row[2 + channel])),
      ),
    ).toBeUndefined();
});

test('a rest in which nothing is sent keeps its length, and the rendered CSV reads back', async () => {
  const performance = play({ board: 'rp2040', notes: NOTES, play: 'a rest a' });
  const { channels } = await read([...performance.csv()].join(''));
  expect(
    firstDifference(
      codesIn(channels[0]),
      rowsOf(performance).map((row) => Number(row[2])),
    ),
  ).toBeUndefined();
});

test('other traffic, an ASCII export and pins with no SPI are each named', async () => {
  await expect(
    read(Array.from({ length: 80 }, (_, i) => `spi-1: ${((i * 37) % 256).toString(16)}`).join('\n')),
  ).rejects.toThrow("not an MCP4822 DAC's");
  await expect(read(`Time [s],Packet ID,MOSI,MISO\n0.1,0,8,'0'\n0.2,0,'0','0'\n0.3,1,H,'0'`)).rejects.toThrow(
    'exported as ASCII',
  );
  await expect(read('Time [s],CLK,MOSI\n0.1,0,1\n0.2,1,1')).rejects.toThrow('no SPI traffic shows');
});
