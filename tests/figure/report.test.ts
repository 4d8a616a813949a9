import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { planSpectrogram, poolColumns } from '../../src/analysis/spectrogram.js';
import { peakDb } from '../../src/figure/plots/heatmap.js';
import { figure, render, signalOf, spectrum } from '../../src/index.js';
import { dice } from '../support/bench.js';
import { testWith } from '../support/files.js';
import { sine, synthesise } from '../support/signals.js';

const textsOf = async (...args) =>
  [...(await figure(...args)).svg().matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => text);

test.each([
  ['3.5in', 3.5],
  ['9 cm', 9 / 2.54],
  ['252pt', 3.5],
  [undefined, 8],
])('a width of %s is that wide on paper, with type of 6 points or more', async (width, inches) => {
  const drawn = await figure('envelope', 'swoop', { width });
  const png = Buffer.from(drawn.png());
  const [, stated, pixels] = /width="([\d.]+)in".*?viewBox="0 0 (\d+)/.exec(drawn.svg());
  const points = /MediaBox \[0 0 ([\d.]+)/.exec(Buffer.from(drawn.pdf()).toString('latin1'))[1];
  expect([Number(stated), points / 72, png.readUInt32BE(16) / png.readUInt32BE(41) / 0.0254]).toEqual(
    Array(3).fill(expect.closeTo(inches, 2)),
  );
  const sizes = [...drawn.svg().matchAll(/font-size="([\d.]+)"/g)].map(([, size]) => (72 * inches * size) / pixels);
  expect(Math.min(...sizes)).toBeGreaterThan(6);
});

testWith('pdftotext')('a PDF has real text, an embedded font and the same bytes each time', async () => {
  const [one, two] = await Promise.all(
    [0, 1].map(async () => Buffer.from((await figure('spectrogram', 'swoop', { title: 'Ωμέγα (1)' })).pdf())),
  );
  expect(execFileSync('pdftotext', ['-', '-'], { input: one, encoding: 'utf8' })).toMatch(
    /Ωμέγα \(1\)[\s\S]*pic32 model/,
  );
  expect([one.includes('/FontFile2'), one.equals(two)]).toEqual([true, true]);
});

test.each(['spectrogram', 'envelope', 'spectrum', 'pitch', 'compare', 'check'])(
  'a %s of a song says that it is a model, and names no flag',
  async (kind) => {
    const sources =
      { compare: ['swoop', 'chirp'], check: [render('notes: {swoop: {attack: 300}}\nplay: swoop'), 'swoop'] }[kind] ??
      'swoop';
    const text = (await textsOf(kind, sources, { board: 'pic32', title: '', subtitle: false, onWarning() {} })).join(
      '\n',
    );
    expect([text.includes('pic32 model'), /--[a-z]/.test(text)]).toEqual([true, false]);
  },
);

test.each([
  ['full-scale', 0.1, -20],
  ['volt', Math.SQRT2 / 100, -40],
])('a sine in %s of amplitude %f is drawn at %i dB', (unit, amplitude, db) => {
  const signal = { ...synthesise(51200, 0.5, (seconds) => amplitude * sine(2000, seconds)), unit };
  const plan = planSpectrogram(signal, {}, { columns: 100, maxHz: 1e4 });
  const power = poolColumns(signal, plan, { columns: 100, from: 0, to: 100 });
  expect(peakDb({ plan, power, columns: 100, unit }, [0, 1e4])).toBeCloseTo(db, 1);
});

test('dither looks silent, and a missing character is warned of', async () => {
  const { whole } = dice(1);
  const warnings = [];
  const dither = signalOf(
    Float32Array.from({ length: 48000 }, () => whole(-1, 1) / 32768),
    48000,
  );
  const drawn = await figure('spectrogram', dither, { title: '鳥', onWarning: (message) => warnings.push(message) });
  drawn.png();
  expect([drawn.svg().includes('The signal is silent'), warnings]).toEqual([
    true,
    [expect.stringContaining('dither'), expect.stringContaining('lacks "鳥"')],
  ]);
});

test('a long periodic song shows no steps along its chirp', () => {
  const signal = render('(swoop chirp silence)*30');
  const plan = planSpectrogram(signal, {}, { columns: 4, maxHz: 1e4 });
  const levels = Array.from(
    poolColumns(signal, plan, { columns: 4, from: 1, to: 2 }).subarray(35, 60),
    (power) => 10 * Math.log10(power),
  );
  expect(Math.max(...levels.slice(2).map((level, i) => Math.abs(level + levels[i] - 2 * levels[i + 1])))).toBeLessThan(
    1.5,
  );
});

test('an envelope names its stages and a keypad’s presses, and a sweep has no ENOB', async () => {
  const texts = await textsOf('envelope', 'keypad: [{at_ms: 100, key: 2}, {at_ms: 900, switch: record}]', {
    width: '3.5in',
  });
  expect(texts).toEqual(expect.arrayContaining(['attack', 'sustain', 'decay', 'Attack 22.7 ms', 'key 2', 'record']));
  expect(spectrum('cardinal', { onWarning() {} })).toMatchObject({
    fundamentalHz: expect.closeTo(1990, -2),
    steady: false,
  });
});

test('a sweep’s spectrum says why it has no figures of quality', async () => {
  expect(await textsOf('spectrum', 'cardinal', { onWarning() {} })).toContainEqual(
    expect.stringMatching(/^No SFDR.*ENOB: the pitch moves/),
  );
});
