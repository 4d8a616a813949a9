import {
  chmodSync,
  copyFileSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { birdsong, inShell } from '../../support/command.js';
import { fixture, scratchFolder } from '../../support/files.js';

const CAPTURE = fixture('simulated-capture.wav');
const textOf = (folder, name) => readFileSync(join(folder, name), 'utf8');

test('fit and then render keep the recording, say so even when quiet, and leave no litter after that', () => {
  const folder = scratchFolder();
  copyFileSync(CAPTURE, join(folder, 'bird.wav'));
  birdsong(folder, ['fit', 'bird.wav']);
  const first = birdsong(folder, ['render', 'bird.yaml', '--quiet', '--json']);
  expect([first.status, first.json()[0].backup]).toEqual([0, 'bird.backup-1.wav']);
  expect(first.err).toMatch(/^birdsong: warning: bird.wav .* bird.backup-1.wav.\n$/);
  expect(readFileSync(join(folder, 'bird.backup-1.wav')).equals(readFileSync(CAPTURE))).toBe(true);

  for (const args of [
    ['render', 'bird.yaml', '--rate', '48k'],
    ['fit', 'bird.wav', '--to', '1'],
  ])
    expect(birdsong(folder, args).err).toBe('');
  expect(readdirSync(folder)).toEqual(['bird.backup-1.wav', 'bird.wav', 'bird.yaml']);
});

test.each([
  ['swoop.h', ['export', 'swoop']],
  ['swoop.png', ['spectrogram', 'swoop', 'chirp', '--jobs', '2']],
  ['swoop.csv', ['analyze', 'swoop', '--format', 'csv', '--out-dir', '.']],
  ['swoop-vs-chirp.png', ['compare', 'swoop', 'chirp']],
])('a user’s %s moves to the first free number', (name, args) => {
  const folder = scratchFolder();
  const [first, second] = [1, 2].map((number) => name.replace('.', `.backup-${number}.`));
  writeFileSync(join(folder, first), 'older');
  writeFileSync(join(folder, name), 'mine');
  expect(birdsong(folder, args)).toMatchObject({ status: 0, err: expect.stringContaining(second) });
  expect([textOf(folder, first), textOf(folder, second)]).toEqual(['older', 'mine']);
});

test('an edit of one character is kept, even if the file keeps its size and its time', () => {
  const folder = scratchFolder();
  const path = join(folder, 'simulated-capture.yaml');
  birdsong(folder, ['fit', CAPTURE, '--to', '0.5']);
  const [{ atime, mtime }, edited] = [statSync(path), readFileSync(path, 'utf8').replace('1740', '1750')];
  writeFileSync(path, edited);
  utimesSync(path, atime, mtime);
  birdsong(folder, ['fit', CAPTURE, '--to', '0.5']);
  expect(textOf(folder, 'simulated-capture.backup-1.yaml')).toBe(edited);
});

test('with no cache to write to, the same output still makes no backup', () => {
  const folder = scratchFolder();
  for (const _ of [1, 2]) birdsong(folder, ['render', 'swoop'], { env: { XDG_CACHE_HOME: '/dev/null' } });
  expect(readdirSync(folder)).toEqual(['swoop.wav']);
});

test('a link in the way is moved, and what it points to is left alone', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'take'), 'mine');
  symlinkSync('take', join(folder, 'swoop.wav'));
  birdsong(folder, ['render', 'swoop']);
  expect([textOf(folder, 'take'), lstatSync(join(folder, 'swoop.backup-1.wav')).isSymbolicLink()]).toEqual([
    'mine',
    true,
  ]);
});

test('-o keeps a file’s mode, and refuses a read-only file', () => {
  const folder = scratchFolder();
  const path = join(folder, 'a.wav');
  writeFileSync(path, 'mine');
  chmodSync(path, 0o444);
  expect(birdsong(folder, ['render', 'swoop', '-o', 'a.wav'])).toMatchObject({
    status: 2,
    err: expect.stringContaining('read-only'),
  });
  expect(textOf(folder, 'a.wav')).toBe('mine');
  chmodSync(path, 0o660);
  birdsong(folder, ['render', 'swoop', '-o', 'a.wav']);
  expect([readdirSync(folder), statSync(path).mode & 0o777, statSync(path).size]).toEqual([['a.wav'], 0o660, 11484]);
});

test.each(['/dev/stdout >>', '/dev/fd/3 3>>'])('-o %s log appends the output and nothing else', (redirection) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'log'), 'before\n');
  inShell(folder, `"$0" "$1" analyze swoop -o ${redirection} log`);
  expect(textOf(folder, 'log')).toBe(`before\n${birdsong(folder, ['analyze', 'swoop']).out}`);
});

test('an input on standard input, or with a range, is not replaced', () => {
  const folder = scratchFolder();
  const table = Array.from({ length: 500 }, (_, i) => `${i / 48000},${Math.sin(i)}\n`).join('');
  writeFileSync(join(folder, 'a.csv'), table);
  for (const words of ['- < a.csv', 'a.csv@0-1'])
    expect(inShell(folder, `"$0" "$1" spectrogram ${words} -o a.csv`).stderr).toContain('would replace an input');
  expect(textOf(folder, 'a.csv')).toBe(table);
});
