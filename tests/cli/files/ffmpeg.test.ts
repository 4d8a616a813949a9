import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { birdsong } from '../../support/command.js';
import { fixture, scratchFolder, testWith } from '../../support/files.js';

const CAPTURE = fixture('simulated-capture.wav');
const test = testWith('ffmpeg');

function encoded(folder, name, ...flags) {
  execFileSync('ffmpeg', ['-v', 'error', '-i', CAPTURE, ...flags, name], { cwd: folder });
  return readFileSync(join(folder, name));
}

test('a playlist named .wav does not get its neighbour read', () => {
  const folder = scratchFolder();
  copyFileSync(CAPTURE, join(folder, 'neighbour.wav'));
  writeFileSync(join(folder, 'mine.wav'), 'ffconcat version 1.0\nfile neighbour.wav\n# \x01\n');
  expect(birdsong(folder, ['check', 'mine.wav', '--against', 'cardinal'])).toMatchObject({
    status: 2,
    err: expect.stringContaining('playlist'),
  });
});

test('AIFF and ALAC are not called lossy, and AAC is', () => {
  const folder = scratchFolder();
  const codecs = { 'a.aiff': 'pcm_s16be', 'b.m4a': 'alac', 'c.m4a': 'aac' };
  for (const [name, codec] of Object.entries(codecs)) encoded(folder, name, '-c:a', codec);
  const { json } = birdsong(folder, ['check', ...Object.keys(codecs), '--against', 'cardinal', '--json']);
  expect(json().map(({ recording }) => recording)).toEqual([[], [], ['lossy']]);
});

test('a file that is cut short says so, and a whole one does not', () => {
  const folder = scratchFolder();
  for (const [name, flags, message] of [
    ['streamed.m4a', ['-movflags', 'faststart'], /cut short or damaged. Reading the 1\.\d+ s/],
    ['indexed-last.m4a', [], /cut short, and has lost the index/],
    ['a.aiff', [], /cut short/],
    ['a.webm', [], /cut short/],
  ]) {
    const bytes = encoded(folder, name, ...flags);
    writeFileSync(join(folder, `cut-${name}`), bytes.subarray(0, bytes.length >> 1));
    expect(birdsong(folder, ['analyze', name, `cut-${name}`]).err.split('\n')[0]).toMatch(
      new RegExp(`cut-${name}: .*${message.source}`),
    );
  }
});
