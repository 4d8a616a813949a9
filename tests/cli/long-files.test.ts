import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { birdsong } from '../support/command.js';
import { scratchFolder } from '../support/files.js';

test('a long file’s picture is the same on one thread as on two', () => {
  const folder = scratchFolder();
  birdsong(folder, ['render', 'pick(swoop chirp silence)*7100', '-o', 'long.wav']);
  const [one, two] = ['1', '2'].map(
    (jobs) => birdsong(folder, ['spectrogram', 'long.wav', '--from', '1', '-j', jobs, '-o', '-']).bytes,
  );
  expect([one.length > 10_000, one.equals(two)]).toEqual([true, true]);
});

test('a long pipe reads the same as a file', () => {
  const folder = scratchFolder();
  birdsong(folder, ['render', 'cardinal*50', '-o', 'long.wav']);
  const [file, pipe] = birdsong(folder, ['analyze', 'long.wav', '-', '--from', '115', '--json'], {
    input: readFileSync(join(folder, 'long.wav')),
  }).json();
  expect([file.notes.length > 5, { ...pipe, file: 'long.wav' }]).toEqual([true, file]);
});

test('a long file’s notes are the same on one thread as on three', () => {
  const folder = scratchFolder();
  birdsong(folder, ['render', '(swoop silence*3 chirp silence*11)*140', '-o', 'long.wav']);
  const [one, three] = ['1', '3'].map(
    (jobs) => birdsong(folder, ['analyze', 'long.wav', '--from', '0.2', '-j', jobs, '--json']).json()[0],
  );
  expect([one.notes.length, three]).toEqual([279, one]);
});
