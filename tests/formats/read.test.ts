import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measureLevels } from '../../src/analysis/levels.js';
import { InputError } from '../../src/errors.js';
import { sliceSignal } from '../../src/signal.js';
import { fixture, read, shared, sharedTest } from '../support/files.js';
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
  await fc.assert(fc.asyncProperty(damage, survives), { numRuns: /mp3|flac|ogg/.test(name) ? 40 : 300 });
});
