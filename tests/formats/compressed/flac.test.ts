import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dice } from '../../support/bench.js';
import { fixture, read, testWith } from '../../support/files.js';
import { firstDifference } from '../../support/signals.js';
import { samplesOf } from '../../support/songs.js';

testWith('flac')('noise and then silence come back sample for sample at every depth up to 32 bits', async () => {
  const { between } = dice(1);
  for (const bits of [8, 16, 24, 32]) {
    // Two megabytes of noise hold some false sync codes.
    const codes = Array.from({ length: 500_000 }, (_, i) =>
      i < 490_000 ? Math.floor(between(-1, 1) * 2 ** (bits - 1)) : 0,
    );
    const input = Buffer.alloc((codes.length * bits) / 8);
    for (const [i, code] of codes.entries()) input.writeIntLE(code, (i * bits) / 8, bits / 8);
    const flags = `-s -c --force-raw-format --endian=little --sign=signed --channels=1 --sample-rate=48000 --bps=${bits} -`;
    const { channels, warnings } = await read(
      execFileSync('flac', flags.split(' '), { input, maxBuffer: 2 ** 24, stdio: 'pipe' }),
    );
    const isRight = Array.from(
      samplesOf(channels[0]),
      (value, i) => Math.abs(value - codes[i] / 2 ** (bits - 1)) < 2e-7,
    );
    expect(
      [
        firstDifference(
          isRight,
          codes.map(() => true),
        ),
        warnings,
      ],
      `${bits} bits`,
    ).toEqual([undefined, []]);
  }
});

test('one damaged frame is reported, and the frames after it are still read', async () => {
  const bytes = readFileSync(fixture('encoded/long.flac'));
  const whole = samplesOf((await read(bytes)).channels[0]);
  bytes[Math.round(0.75 * bytes.length)] ^= 0x10;
  const { channels, warnings } = await read(bytes);
  expect([samplesOf(channels[0]).slice(-100), warnings]).toEqual([
    whole.slice(-100),
    [expect.stringContaining('damaged')],
  ]);
});
