import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findNotes } from '../../src/analysis/notes.js';
import { compareNotes } from '../../src/compare/similarity.js';
import { asOnBoard, drawBench, record } from '../support/bench.js';
import { load, read, shared, sharedTest } from '../support/files.js';
import { soundOf } from '../support/songs.js';

const CARDINAL = findNotes(soundOf({ play: 'cardinal' }));
const against = (signal) => compareNotes(CARDINAL, findNotes(signal));

test.each([1, 2, 5, 9])('rate, gain, polarity, leading silence and %i repeats do not matter', (repeats) => {
  const song = { play: Array(repeats).fill('swoop chirp silence').join(' ') };
  expect(
    against(record(asOnBoard(song, repeats), { ...drawBench(repeats), clockPpm: 0, rate: 16000 + 9000 * repeats }))
      .similarity,
  ).toBeGreaterThan(0.98);
});

test('a timer 10% fast reads as 165 cents sharp and 1.1 times the tempo', () => {
  const comparison = against(record({ play: 'cardinal' }, { ...drawBench(1), clockPpm: 100_000 }));
  expect(comparison.pitchOffsetCents).toBeCloseTo(165, -1);
  expect(comparison.pitchErrorCents).toBeCloseTo(165, -1);
  expect([comparison.tempoRatio, 1 / comparison.lengthRatio].map((ratio) => ratio.toFixed(2))).toEqual([
    '1.10',
    '1.10',
  ]);
});

test('the score falls as the song strays further, and is the same both ways', () => {
  const songs = [
    { play: '(swoop-parabola chirp silence)*3' },
    { play: '(swoop swoop chirp silence)*3' },
    { notes: { chirp: { hz: '7000 - 0.87*x' } }, play: 'cardinal' },
    { play: 'cuckoo' },
  ];
  const scores = songs.map((song) => against(soundOf(song)).similarity);
  expect(scores).toEqual(scores.toSorted((a, b) => b - a));
  expect([scores[0] > 0.98, scores[2] < 0.7, scores[3] < 0.1]).toEqual([true, true, true]);
  expect(compareNotes(findNotes(soundOf(songs[2])), CARDINAL).similarity).toBeCloseTo(scores[2], 9);
});

sharedTest('healthy captures score 0.9 or more, and real cardinals at least 0.2 less', async () => {
  const truth = JSON.parse(readFileSync(shared('captures/truth.json'), 'utf8'));
  for (const name of Object.keys(truth).filter((file) => truth[file].fault === null)) {
    expect(against(await load(shared(`captures/${name}`))).similarity, name).toBeGreaterThanOrEqual(0.9);
  }
  for (const name of ['XC797998.wav', 'XC125284_clip0.wav', 'XC125284_clip3.wav', 'PsychoBird.ogg']) {
    expect(against(await load(shared(`birds/cardinal_${name}`))).similarity, name).toBeLessThan(0.7);
  }
});

sharedTest(
  'two songs of one bird are more alike than either is to the lab’s, and cardinal-wild is the first',
  async () => {
    const path = shared('birds/cardinal_XC797998.wav');
    const [first, second] = [findNotes(await load(path, 2.4, 4.8)), findNotes(await load(path, 8, 11.8))];
    for (const song of [first, second])
      expect(compareNotes(first, second).similarity).toBeGreaterThan(compareNotes(CARDINAL, song).similarity + 0.2);
    expect(
      compareNotes(first, (await read(readFileSync('data/cardinal-wild.csv'))).contours).similarity,
    ).toBeGreaterThan(0.95);
  },
);
