import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { findNotes } from '../../src/analysis/notes/find-notes.js';
import { figureOf } from '../../src/figure/output/figure.js';
import { envelopeFigure } from '../../src/figure/plots/envelope.js';
import { spectrogramFigure } from '../../src/figure/plots/spectrogram.js';
import { sliceSignal } from '../../src/signal.js';
import { sine, synthesise } from '../support/signals.js';
import { soundOf } from '../support/songs.js';

const sceneToPng = (scene) => figureOf(scene).png();
const sceneToSvg = (scene) => figureOf(scene).svg();

// tests/browser measures the text of these figures in a real renderer.

const spectrogram = (signal, style = {}, startSeconds = 0) =>
  spectrogramFigure({ name: 'test', signal, startSeconds }, style);
const textsOf = (scene) => scene.marks.filter((mark) => mark.kind === 'text').map((mark) => mark.text);
const decode = (scene) => PNG.sync.read(Buffer.from(sceneToPng(scene)));
const TONE = synthesise(44100, 1, (t) => (t > 0.5 ? sine(2500, t) : 0));

function brightness({ data, width }, x, y) {
  const at = 4 * (Math.round(y) * width + Math.round(x));
  return data[at] + data[at + 1] + data[at + 2];
}

test.each([
  [{}, 0.25],
  [{ fmin: 2000, fmax: 4000 }, 0.25],
  [{ logFrequency: true }, Math.log10(25) / 2],
])('a tone is drawn at its own pitch and time with %j', async (style, share) => {
  const scene = await spectrogram(TONE, style);
  const [picture, [{ x, y, width, height }]] = [decode(scene), scene.rasters];
  const column = Array.from({ length: height - 4 }, (_, row) => brightness(picture, x + 0.75 * width, y + 2 + row));
  const brightest = column.flatMap((value, row) => (value === Math.max(...column) ? [row + 2.5] : []));
  expect(1 - (brightest[0] + brightest.at(-1)) / 2 / height).toBeCloseTo(share, 1.7);
  expect([0.49, 0.51].map((time) => brightness(picture, x + time * width, y + (1 - share) * height) > 500)).toEqual([
    false,
    true,
  ]);
});

test('a one-sample click shows in a minute of loud tone', async () => {
  const scene = await spectrogram(synthesise(44100, 60, (t) => 0.5 * sine(1000, t) + (t === 20 ? 0.5 : 0)));
  const [picture, [{ x, y, width, height }]] = [decode(scene), scene.rasters];
  const row = Array.from({ length: width - 20 }, (_, i) => brightness(picture, x + 10 + i, y + height / 3));
  expect(Math.abs(row.indexOf(Math.max(...row)) + 10 - width / 3)).toBeLessThan(2);
  expect(Math.max(...row)).toBeGreaterThan(100);
});

test('axes have units and round ticks, at any zoom and on a log scale', async () => {
  expect(textsOf(await spectrogram(TONE))).toEqual(
    expect.arrayContaining(['Time (s)', '0.2', 'Frequency (kHz)', '10', 'Power (dB re peak)', '−60']),
  );
  expect(textsOf(await spectrogram(TONE, { logFrequency: true }))).toEqual(
    expect.arrayContaining(['0.1', '0.2', '0.5', '1', '2', '5', '10']),
  );
  expect(textsOf(await spectrogram(sliceSignal(TONE, 30000, 30220), {}, 1800))).toEqual(
    expect.arrayContaining(['1800.002', '1800.004']),
  );
});

test('a tone above 10 kHz widens the axis, so that its spurs are not drawn as the sound', async () => {
  expect(textsOf(await spectrogram(soundOf({ notes: { a: { hz: 12000 } }, play: 'a' })))).toContain('20');
});

test('size and density are as asked, and the bytes do not depend on what was drawn before', async () => {
  const draw = async (title) =>
    Buffer.from(sceneToPng(await spectrogram(TONE, { width: 901, height: 433, dpi: 300, title })));
  const first = await draw('a');
  expect([
    first.readUInt32BE(16),
    first.readUInt32BE(20),
    first.toString('latin1', 37, 41),
    first.readUInt32BE(41),
  ]).toEqual([901, 433, 'pHYs', 11811]);
  expect((await draw('b')).equals(first)).toBe(false);
  expect((await draw('a')).equals(first)).toBe(true);
});

test('accented and Greek letters each have a glyph of their own', async () => {
  const pictures = await Promise.all(
    [...'éñőΩλ\ue000'].map(async (title) =>
      decode(await spectrogram(TONE, { title, width: 600 })).data.toString('base64'),
    ),
  );
  expect(new Set(pictures).size).toBe(6);
});

test('a title stays text in SVG', async () => {
  const svg = sceneToSvg(await spectrogram(TONE, { title: '<script>&"\u0001' }));
  expect(svg).toContain('&lt;script&gt;&amp;&quot;\ufffd</text>');
  expect(svg).not.toContain('<script');
});

test('silence is drawn and says so, and four samples are refused', async () => {
  expect(textsOf(await spectrogram(synthesise(8000, 1, () => 0))).join()).toContain('silent');
  await expect(spectrogram(synthesise(4, 1, Math.sin))).rejects.toThrow('too short');
});

test('the envelope names and times each stage, and shows steps when zoomed in to one of them', () => {
  const signal = soundOf({ play: 'swoop' });
  const notes = findNotes(signal).map((note) => ({ ...note, name: 'swoop' }));
  const whole = envelopeFigure({ name: 'test', signal, startSeconds: 0, notes }, {});
  expect(textsOf(whole).join('|')).toMatch(/Attack 22\.\d ms\|Sustain 84\.\d ms\|Decay 22\.\d ms.*swoop, 130 ms/);
  const zoomed = envelopeFigure(
    { name: 'test', signal: sliceSignal(signal, 2640, 2680), startSeconds: 0.06, notes },
    {},
  );
  expect(
    zoomed.marks.some((mark) => mark.lines?.[0].length === 80 && mark.lines[0][0][1] === mark.lines[0][1][1]),
  ).toBe(true);
  expect(decode(zoomed).width).toBe(1200);
});
