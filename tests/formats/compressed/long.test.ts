import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SampleStore } from '../../../src/formats/compressed/store.js';
import { bytesOf } from '../../../src/formats/recording.js';
import { read, scratchFolder, testWith } from '../../support/files.js';

const ffmpeg = (...args) => execFileSync('ffmpeg', ['-v', 'error', ...args], { maxBuffer: 2 ** 28 });

/** Our largest difference from ffmpeg's own decoding, in each stretch. */
async function differences(name, seconds, flags, stretches) {
  const file = join(scratchFolder(), name);
  ffmpeg('-f', 'lavfi', '-i', `aevalsrc=0.4*sin(2*PI*(900+20*t)*t)+0.1*random(0):s=48000:d=${seconds}`, ...flags, file);
  const decoder = name.endsWith('opus') ? ['-c:a', 'libopus'] : [];
  const expected = new Float32Array(Uint8Array.from(ffmpeg(...decoder, '-i', file, '-f', 'f32le', '-')).buffer);
  const {
    channels: [signal],
    warnings,
  } = await read(readFileSync(file));
  expect([signal.length, warnings]).toEqual([expected.length, []]);
  return stretches.map(([from, to = signal.length]) =>
    signal.read(from, to).reduce((most, value, i) => Math.max(most, Math.abs(value - expected[from + i])), 0),
  );
}

testWith('ffmpeg')('a long MP3 gives the same samples wherever it is read from', async () => {
  const stretches = [[2_000_000, 2_100_000], [0, 9000], [2_600_000], [700_000, 700_100]];
  expect(
    Math.max(...(await differences('long.mp3', 55, ['-b:a', '320k', '-compression_level', '9'], stretches))),
  ).toBeLessThan(1e-4);
});

testWith('ffmpeg')('Opus gives libopus’s samples, with its delay and its padding gone', async () => {
  expect(Math.max(...(await differences('a.opus', 2.345, [], [[0]])))).toBeLessThan(1e-3);
});

test('a sound that outgrows memory reads back from its spool', () => {
  const written = [];
  const store = new SampleStore(() => ({
    append: (data) => written.push(data),
    finish: () => bytesOf(Buffer.concat(written)),
  }));
  const ramp = (first, sign) => Float32Array.from({ length: 1_500_000 }, (_, i) => sign * (first + i));
  for (const first of [0, 1_500_000, 3_000_000])
    store.add({ channelData: [ramp(first, 1), ramp(first, -1)], sampleRate: 8000, errors: [] });
  expect([written.length, ...store.signals()[1].read(2_999_999, 3_000_002)]).toEqual([
    6, -2_999_999, -3_000_000, -3_000_001,
  ]);
});
