import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { closeFiles } from '../../src/cli/files/file-bytes.js';
import { sourceNamed } from '../../src/cli/files/sources.js';
import { readRecording } from '../../src/formats/read.js';
import { bytesOf } from '../../src/formats/recording.js';
import { mixSignals, sliceSignal } from '../../src/signal.js';

export const fixture = (name) => resolve('fixtures', name);
export const shared = (name) => resolve('../shared', name);

/** The real birds in ../shared/birds. */
export const BIRDS = [
  ...['XC797998.mp3', 'XC125284_clip0.wav', 'XC125284_clip3.wav', 'PsychoBird.ogg'].map((name) => `cardinal_${name}`),
  ...['XC931704.mp3', 'XC941475.flac', 'XC952632.mp3'].map((name) => `field/cardinal_${name}`),
  'field/oriole_XC178046.mp3',
  'carolina-chickadee_XC870687.mp3',
  'european-robin_InspectorJ.ogg',
];

/** A test of reference files that the project may not ship. It is skipped, saying so, where they are absent. */
export function sharedTest(name, body, program = undefined) {
  if (!existsSync(shared(''))) test.skip(`${name} (needs ../shared, which is absent)`, body);
  else (program ? testWith(program) : test)(name, body);
}

/** Tests that need another program. They are skipped, saying so, where it is absent. */
export const testWith = (program) => (name, body) =>
  spawnSync(program, ['--version']).error
    ? test.skip(`${name} (needs ${program}, which is absent)`, body)
    : test(name, body);

/** A folder that lasts as long as the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'birdsong-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Reads a file's content, given as bytes or as text. */
export async function read(content, options = {}) {
  const warnings = [];
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  return {
    ...(await readRecording(bytesOf(bytes), { warn: (message) => warnings.push(message), ...options })),
    warnings,
  };
}

export async function load(path, from = 0, to = Infinity) {
  const signal = mixSignals((await read(readFileSync(path))).channels);
  return sliceSignal(signal, Math.round(from * signal.rate), Math.min(signal.length, Math.round(to * signal.rate)));
}

/** Opens a file as the command does, with ffmpeg where that is needed. */
export const open = (path) => sourceNamed(path, {}, () => {}).finally(closeFiles);
