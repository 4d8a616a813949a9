import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { BIN, birdsong, inShell } from '../support/command.js';
import { fixture, scratchFolder } from '../support/files.js';

function folderOfTakes() {
  const folder = scratchFolder();
  for (const name of ['a', 'b']) mkdirSync(join(folder, 'takes', name), { recursive: true });
  for (const name of ['a/take-10.wav', 'a/take-2.wav', 'b/take-2.wav'])
    copyFileSync(fixture('scipy-input.wav'), join(folder, 'takes', name));
  writeFileSync(join(folder, 'takes/a/take-3.wav'), 'RIFF\0\0\0\0WAVE');
  writeFileSync(join(folder, 'takes/report.txt'), 'Not a recording.');
  return folder;
}

test.each([
  ['takes', '1'],
  ['takes/**/*.wav', '3'],
])('%s on %s threads: results in order, distinct names, and one bad file does not stop the rest', (input, jobs) => {
  const folder = folderOfTakes();
  const { status, json, err } = birdsong(folder, [
    'spectrogram',
    input,
    '--out-dir',
    'out/png',
    '--jobs',
    jobs,
    '--json',
  ]);
  expect(json().map(({ file, output }) => [file, output])).toEqual([
    ['takes/a/take-2.wav', 'out/png/a-take-2.png'],
    ['takes/a/take-3.wav', undefined],
    ['takes/a/take-10.wav', 'out/png/take-10.png'],
    ['takes/b/take-2.wav', 'out/png/b-take-2.png'],
  ]);
  expect([status, readdirSync(join(folder, 'out/png')).length]).toEqual([2, 3]);
  expect(err).toMatch(/take-3.wav: this WAV.*\n4 inputs: 3 done, 1 failed/);
});

test('an output never replaces an input, under any name', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'scope.csv'), '0.1,1\n0.2,2\n');
  symlinkSync('scope.csv', join(folder, 'link.csv'));
  for (const output of [
    ['--format', 'csv'],
    ['-o', './link.csv'],
  ])
    expect(birdsong(folder, ['spectrogram', 'scope.csv', ...output]).err).toContain('would replace an input');
  expect(readFileSync(join(folder, 'scope.csv'), 'utf8')).toBe('0.1,1\n0.2,2\n');
});

test('a forgotten report name does not overwrite a capture, and fit does not overwrite a written song', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'mine.yaml'), 'play: swoop');
  birdsong(folder, ['render', 'mine.yaml']);
  for (const args of [
    ['check', '--against', 'swoop', '--junit', 'mine.wav', 'swoop'],
    ['fit', 'mine.wav'],
  ])
    expect(birdsong(folder, args).status).toBe(2);
  expect(['mine.yaml', 'mine.wav'].map((name) => readFileSync(join(folder, name), 'latin1').slice(0, 4))).toEqual([
    'play',
    'RIFF',
  ]);
});

test('a write that fails part-way leaves the old file as it was', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'song.wav'), 'old');
  const { status, stderr } = inShell(folder, 'ulimit -f 50; "$0" "$1" render cardinal -o song.wav');
  expect([status, readdirSync(folder), readFileSync(join(folder, 'song.wav'), 'utf8')]).toEqual([
    2,
    ['song.wav'],
    'old',
  ]);
  expect(stderr).toMatch(/^birdsong: cardinal: cannot write song.wav: [^\n]*\n$/);
});

test('a closed pipe ends the command quietly', () => {
  const { stdout, stderr } = inShell(scratchFolder(), '"$0" "$1" render "cardinal*9000" -o - --format csv | head -c 4');
  expect([stdout, stderr]).toEqual(['tick', '']);
});

test.each(['1', '2'])('Ctrl-C with %s threads leaves no partial file and no stack trace', async (jobs) => {
  const folder = scratchFolder();
  const child = spawn(process.execPath, [BIN, 'render', 'cardinal*5000', 'cardinal*5001', '--rate', '8k', '-j', jobs], {
    cwd: folder,
  });
  let errors = '';
  child.stderr.on('data', (text) => {
    errors += text;
  });
  await vi.waitFor(() => expect(readdirSync(folder)).toHaveLength(Number(jobs)), { timeout: 30_000 });
  child.kill('SIGINT');
  const [code] = await once(child, 'close');
  expect([code, errors, readdirSync(folder)]).toEqual([130, '', []]);
});
