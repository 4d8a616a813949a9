import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findNotes } from '../../src/analysis/notes/find-notes.js';
import { asOnBoard, dice, drawBench, record } from '../support/bench.js';
import { load, shared, sharedTest } from '../support/files.js';
import { centsBetween, sine, synthesise } from '../support/signals.js';
import { play, soundOf } from '../support/songs.js';

const lengthsMs = (signal) => findNotes(signal).map((note) => 1000 * (note.endSeconds - note.startSeconds));

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'at 40 dB SNR, times are within 2 ms and pitches within 2% at the true ends (seed %i)',
  (seed) => {
    const bench = { ...drawBench(seed), snrDb: 40 };
    const song = asOnBoard(
      {
        notes: { fall: { hz: '5000 - 0.5*x', samples: 4000, attack: 400, decay: 1500 } },
        play: 'swoop chirp silence fall',
      },
      seed,
    );
    const speed = 1 + bench.clockPpm / 1e6;
    const cues = [...play(song).cues()].filter((cue) => cue.seconds > 0.01 && cue.pitchHz);
    const notes = findNotes(record(song, bench));
    expect(notes).toHaveLength(3);
    notes.forEach((note, i) => {
      const { startSeconds, seconds, pitchHz } = cues[i];
      const ramps = (i === 2 ? [400, 1500] : [1000, 1000]).map((ticks) => ticks / 44004.4);
      const times = [
        note.startSeconds - bench.leadSeconds,
        note.endSeconds - note.startSeconds,
        note.attackSeconds,
        note.decaySeconds,
      ];
      for (const [k, time] of [startSeconds, seconds, ...ramps].entries())
        expect(Math.abs(times[k] - time / speed)).toBeLessThan(0.002);
      expect(Math.abs(note.pitchHz[0] / pitchHz(0) / speed - 1)).toBeLessThan(0.02);
      expect(Math.abs(note.pitchHz.at(-1) / pitchHz(seconds) / speed - 1)).toBeLessThan(0.02);
    });
  },
);

test.each([50, 60])('noise and %i Hz hum give no notes, whichever is louder', (mains) => {
  const { gaussian } = dice(mains);
  const buzz = (t) => [1, 2, 3, 5, 7, 9, 11, 13].reduce((sum, n) => sum + sine(n * mains, t) / n, 0);
  for (const [hum, noise] of [
    [0.3, 0],
    [0.3, 0.001],
    [0.01, 0.1],
    [0, 0.1],
  ]) {
    expect(findNotes(synthesise(44100, 3, (t) => hum * buzz(t) + noise * gaussian() + 0.1))).toEqual([]);
  }
});

test('rumble, a click, silence and four samples give no notes', () => {
  const { gaussian } = dice(3);
  let drift = 0;
  const rumble = () => {
    drift = 0.995 * drift + 0.01 * gaussian();
    return drift;
  };
  for (const signal of [
    synthesise(44100, 5, rumble),
    synthesise(44100, 1, (t) => Number(t === 0.5)),
    synthesise(44100, 1, () => 0),
    synthesise(4, 1, Math.sin),
  ]) {
    expect(findNotes(signal)).toEqual([]);
  }
});

test.each([220, 440, 1000, 9000])('a %i Hz tone that never stops is one note', (hz) => {
  const notes = findNotes(synthesise(48000, 1, (t) => 0.5 * sine(hz, t)));
  expect(notes).toHaveLength(1);
  expect(centsBetween(notes[0].pitchHz[500], hz)).toBeLessThan(5);
});

test('low notes that follow each other are told apart, even at one pitch', () => {
  const lengths = lengthsMs(soundOf({ notes: { a: { hz: 262 }, b: { hz: 294 } }, play: 'a a b a' }));
  expect(lengths.map((ms) => Math.round(ms / 10))).toEqual([13, 13, 13, 13]);
});

test('a soft note straight after a loud one is not taken for its echo', () => {
  expect(lengthsMs(soundOf({ notes: { soft: { hz: 3000, gain: 0.12 } }, play: 'chirp soft' }))).toHaveLength(2);
});

test('a square wave’s notes have its fundamental and its length, down to the raven', () => {
  expect(lengthsMs(soundOf({ play: 'cuckoo' })).map((ms) => Math.round(ms / 10))).toEqual([14, 19]);
  const [caw] = findNotes(soundOf({ play: 'caw' }));
  expect(centsBetween(caw.pitchHz[250], 70)).toBeLessThan(50);
  expect(lengthsMs(soundOf({ play: 'phone-call' }))).toHaveLength(7);
});

sharedTest(
  'on the healthy reference captures of 40 dB SNR or better, times are within 2 ms and pitches within 2%',
  async () => {
    const truths = Object.entries(JSON.parse(readFileSync(shared('captures/truth.json'), 'utf8'))).filter(
      ([, truth]) => !truth.fault && truth.snr_db >= 40,
    );
    const worst = { ms: 0, percent: 0 };
    for (const [name, truth] of truths) {
      const speed = (40e6 / 909 / 44000) * (1 + truth.clock_ppm / 1e6);
      const notes = findNotes(await load(shared(`captures/${name}`)));
      expect(notes).toHaveLength(6);
      notes.forEach(({ startSeconds, endSeconds, attackSeconds, decaySeconds, pitchHz }, i) => {
        const times = [
          [endSeconds - startSeconds, 5720],
          [attackSeconds, 1000],
          [decaySeconds, 1000],
        ];
        const pitches = [
          [pitchHz[0], i % 2 ? 2000 : 1740],
          [pitchHz.at(-1), i % 2 ? 7004 : 1740],
          [Math.max(...pitchHz), i % 2 ? 7004 : 2000],
        ];
        worst.ms = Math.max(
          worst.ms,
          ...times.map(([seconds, ticks]) => 1000 * Math.abs(seconds - ticks / 44000 / speed)),
        );
        worst.percent = Math.max(
          worst.percent,
          ...pitches.map(([hz, wanted]) => 100 * Math.abs(hz / wanted / speed - 1)),
        );
      });
    }
    console.log(`${truths.length} captures, worst errors:`, worst);
    expect([truths.length > 0, worst.ms < 2, worst.percent < 2]).toEqual([true, true, true]);
  },
);
