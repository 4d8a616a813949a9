import { copyFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { birdsong } from '../support/command.js';
import { digestOf, fieldsOf, flagsIn } from '../support/contract.js';
import { fixture, scratchFolder } from '../support/files.js';

// What release 1 promised, as that release itself answered. A failure here is a broken promise: mend the code.

const KEPT = fixture('release-1');
const contract = JSON.parse(readFileSync(join(KEPT, 'contract.json'), 'utf8'));
const missingFrom = (now, promised) => promised.filter((item) => !now.includes(item));

test.each(Object.entries(contract.samples))('%s gives the same samples and words, with no warning', (name, digests) => {
  for (const [format, digest] of Object.entries(digests)) {
    const { bytes, err } = birdsong(KEPT, ['render', name, '--format', format, '-o', '-']);
    expect([digestOf(bytes), err]).toEqual([digest, '']);
  }
});

test('a pitch track gives the same notes and the same samples', async () => {
  expect(birdsong(KEPT, ['analyze', 'pitch.track.csv', '--json']).json()[0].notes).toMatchObject(contract.track.notes);
  const [track] = await library.decode(readFileSync(join(KEPT, 'pitch.track.csv')));
  expect(digestOf(library.encodeWav(track))).toBe(contract.track.wav);
});

test('a suite gives the same verdicts', () => {
  const { status, json } = birdsong('.', ['check', '--suite', join(KEPT, 'suite.yaml'), '--json']);
  expect([status, json().map(({ verdict, findings }) => findings[0]?.code ?? verdict)]).toEqual([
    1,
    ['pass', 'pass', 'pass', 'clock-rate'],
  ]);
});

test.each(Object.entries(contract.flags))('%s keeps every flag', (command, flags) => {
  expect(missingFrom(flagsIn(birdsong('.', [command, '--help']).out), flags.split(' '))).toEqual([]);
});

test('every command takes the same values, and keeps its exit codes and its JSON fields with their types', () => {
  const folder = scratchFolder();
  cpSync(KEPT, folder, { recursive: true });
  copyFileSync(fixture('simulated-capture.wav'), join(folder, 'capture.wav'));
  for (const { line, exitCode, fields } of contract.runs) {
    const { status, json } = birdsong(folder, [...line.split(' '), '--json']);
    const now = json().flatMap((result) => fieldsOf(result).map((field) => field.slice(1)));
    expect([status, missingFrom(now, fields)], line).toEqual([exitCode, []]);
  }
});

test('the library keeps its exports, and their results keep their fields', () => {
  const { render, analyze, compare, check } = library;
  const model = render('swoop chirp');
  const slow = render('notes: {swoop: {hz: "-260*sin(-M_PI/5720*x) + 1740", cycles: 1330}}\nplay: swoop chirp');
  const results = {
    signal: model,
    notes: analyze(model),
    comparison: compare(model, slow),
    result: check(slow, 'swoop chirp'),
  };
  expect(missingFrom(Object.keys(library), contract.library.exports)).toEqual([]);
  expect(missingFrom(fieldsOf(results), contract.library.fields)).toEqual([]);
});
