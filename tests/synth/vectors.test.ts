import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { wavFile } from '../../src/formats/wav/write.js';
import { fixture, shared, sharedTest } from '../support/files.js';
import { play, rowsOf, soundOf } from '../support/songs.js';

const DIGESTS = JSON.parse(readFileSync(fixture('vectors/digests.json'), 'utf8'));
const SONGS = Object.keys(DIGESTS).filter((name) => !name.startsWith('notebook'));
const digest = (data) => createHash('sha256').update(data).digest('hex');

test.each(SONGS)('%s gives every code that compiled C gives', (name) => {
  const rows = rowsOf(play(readFileSync(fixture(`vectors/${name}.yaml`), 'utf8')));
  expect(digest(rows.map((row) => `${row.slice(2, name.startsWith('pic32') ? 4 : 3).join(' ')}\n`).join(''))).toBe(
    DIGESTS[name],
  );
});

test.each(['notebook', 'notebook-40k'])('%s gives every sample that NumPy gives', (board) => {
  expect(digest(wavFile(soundOf({ board, play: 'cardinal' }), expect.fail).subarray(44))).toBe(DIGESTS[board]);
});

sharedTest('the digests are those of the reference vectors', () => {
  for (const name of SONGS)
    expect(digest(gunzipSync(readFileSync(shared(`vectors/${name}.codes.gz`))))).toBe(DIGESTS[name]);
  for (const board of ['notebook', 'notebook-40k'])
    expect(digest(readFileSync(shared(`vectors/${board}-cardinal.wav`)).subarray(44))).toBe(DIGESTS[board]);
});
