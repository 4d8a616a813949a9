import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measureLevels } from '../../src/analysis/levels.js';
import { InputError } from '../../src/errors.js';
import { sliceSignal } from '../../src/signal.js';
import { fixture, read, shared, sharedTest } from '../support/files.js';
import { PIN_FILES, pinChanges } from '../support/pins.js';
import { play, rowsOf } from '../support/songs.js';
import { SCOPE_TABLES, SPI_LOGS, wordsSent } from '../support/tables.js';

sharedTest('other people’s WAVs and scope tables read as SciPy and SoX read them', async () => {
  for (const folder of ['wav', 'instruments']) {
    for (const [name, { refused, ...expected }] of Object.entries(
      JSON.parse(readFileSync(shared(`${folder}/expected.json`), 'utf8')),
    )) {
      const reading = read(readFileSync(shared(`${folder}/${name}`)));
      if (refused) {
        await expect(reading).rejects.toThrow('holds no audio');
        continue;
      }
      const { channels } = await reading;
      const actual = {
        rate: channels[0].rate,
        channels: channels.length,
        samples: channels[0].length,
        ...measureLevels(channels[0]),
      };
      for (const [field, value] of Object.entries(expected)) {
        const share = ['channels', 'samples'].includes(field) ? 0 : name.includes('adpcm') ? 0.02 : 0.001;
        expect(Math.abs(actual[field] - value), `${name} ${field}`).toBeLessThanOrEqual(share * value);
      }
    }
  }
});

sharedTest('logs of other chips are refused with the reason', async () => {
  for (const name of readdirSync(shared('instruments')).filter((file) => /^(saleae|sigrok)/.test(file))) {
    await expect(read(readFileSync(shared(`instruments/${name}`)))).rejects.toThrow(
      name.includes('case2') ? 'ASCII' : "not an MCP4822 DAC's",
    );
  }
});

const sent = wordsSent(rowsOf(play({ play: 'chirp' })).slice(900, 940));
const FILES = {
  ...Object.fromEntries(
    readdirSync(fixture('encoded')).map((name) => [name, readFileSync(fixture(`encoded/${name}`))]),
  ),
  ...Object.fromEntries(
    Object.entries(PIN_FILES).map(([name, write]) => [name, Buffer.from(write(pinChanges(sent.slice(0, 12))))]),
  ),
  'an ISF': Buffer.from(
    `:WFMPRE:BYT_NR 2;BN_FMT RI;BYT_OR MSB;XINCR 2E-5;YMULT 1E-3;YOFF 0;YZERO 0;:CURVE #240${'\x01\x02'.repeat(20)}`,
  ),
  'a PCM WAV': readFileSync(fixture('scipy-input.wav')),
  'a pitch track': readFileSync('data/cardinal-wild.csv').subarray(0, 3000),
  ...Object.fromEntries(Object.entries(SCOPE_TABLES).map(([name, [text]]) => [name, Buffer.from(text)])),
  ...Object.fromEntries(Object.entries(SPI_LOGS).map(([name, write]) => [name, Buffer.from(write(sent))])),
};

test.each(Object.keys(FILES))('%s, cut and corrupted, gives a reading or a clear error', async (name) => {
  const file = FILES[name];
  const place = fc.oneof(fc.nat(80), fc.nat(file.length - 1));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('e-,."\n9')));
  const damage = fc.tuple(fc.option(place, { freq: 2 }), fc.array(fc.tuple(place, byte), { maxLength: 4 }));
  const survives = async ([cut, changes]) => {
    const damaged = Uint8Array.from(file.subarray(0, cut ?? file.length));
    for (const [at, value] of changes) damaged[at] = value;
    try {
      const [signal] = (await read(damaged, { boardRate: () => 44000 })).channels;
      const { rms } = measureLevels(sliceSignal(signal, 0, Math.min(signal.length, 100_000)));
      expect([signal.rate, rms].every(Number.isFinite) && signal.rate > 0).toBe(true);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  await fc.assert(fc.asyncProperty(damage, survives), { numRuns: /mp3|flac|ogg|opus/.test(name) ? 25 : 120 });
});

sharedTest('each instrument’s layout is read right, or refused for the right reason', async () => {
  for (const [name, expected] of Object.entries(JSON.parse(readFileSync(shared('layouts/expected.json'), 'utf8')))) {
    const file = readFileSync(shared(`layouts/${name}`));
    if (expected.refused) await expect(read(file), name).rejects.toThrow(/decibels.*linear scale/);
    if (name.startsWith('arduino')) await expect(read(file), name).rejects.toThrow('--input-rate');
    if (!expected.rate) continue;
    const [signal] = (await read(file, { inputRate: name.startsWith('arduino') ? 50000 : undefined })).channels;
    const { peak, rms } = measureLevels(signal);
    expect([signal.rate, signal.length, peak, rms], name).toEqual([
      expected.rate,
      expected.samples,
      expect.closeTo(expected.peak, 3),
      expect.closeTo(expected.rms, 3),
    ]);
  }
});

test.each([
  ['Time_s   F0_Hz\n0.00   --undefined--\n0.01   2000\n0.02   2100\n0.03   2200\n'],
  ['time,frequency,confidence\n0.00,31,0.02\n0.01,2000,0.9\n0.02,2100,0.9\n0.03,2200,0.8\n'],
])('another tracker’s table %j is a pitch track', async (text) => {
  const { contours } = await read(text);
  expect(contours.map(({ startSeconds, pitchHz }) => [startSeconds, pitchHz[0], pitchHz.at(-1)])).toEqual([
    [0.01, 2000, 2200],
  ]);
});

test('a reading that no instrument could give shows how the columns were understood', async () => {
  await expect(read('Time (ps),CH1 (V)\n0,1\n1e-7,2\n2e-7,1\n')).rejects.toThrow(
    /no instrument.*column 1 as time in units of 1e-12 s, column 2 as volts up to 2/,
  );
});

test('a units row in an SPI log gives its times their unit', async () => {
  const rows = Array.from({ length: 9 }, (_, i) => `${25 * i},${i},0x380${i},0x0`);
  expect((await read(['Time,Packet ID,MOSI,MISO', 'us,,hex,hex', ...rows].join('\n'))).channels[0].rate).toBe(40000);
});
