import FFT from 'fft.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { findNotes } from '../../src/analysis/notes.js';
import { fitSong } from '../../src/fit/fit.js';
import { foldRepeats } from '../../src/fit/rhythm.js';
import { readHeld, signalOf } from '../../src/signal.js';
import { dice } from '../support/bench.js';
import { load, shared, sharedTest } from '../support/files.js';
import { centsBetween, sine, synthesise } from '../support/signals.js';
import { play, samplesOf, soundOf } from '../support/songs.js';

const fit = (signal, settings = {}) =>
  fitSong(findNotes(signal), signal.length / signal.rate, { origin: 'a test', ...settings }).text;
const tones = (text) => [...play(text).cues()].filter((cue) => cue.pitchHz);

test('the cardinal comes back as two notes six times, with its own constants', () => {
  const song = parse(fit(soundOf({ play: 'cardinal' })));
  expect(song.play).toBe('(arch rise rest)*6');
  expect([song.notes.arch.hz, song.notes.rise.hz]).toEqual(['1740 + 260*sin(M_PI/5720*x)', '2000 + 1.53e-4*x*x']);
});

test.each([
  ['constant', '3000'],
  ['line', '2000 + 0.4*x'],
  ['parabola', '3000 + 0.9*x - 2e-4*x*x'],
  ['cubic', '4000 + 1e-7*(x - 500)*(x - 2860)*(x - 5200)'],
  ['exponential', '6000*exp(-2e-4*x)'],
  ['pieces', 'x < 3000 ? 2000 + 0.5*x : 3500 - 0.4*(x - 3000)'],
])('a note that needs "%s" gets it, and the board follows it within the tolerance', (kind, hz) => {
  const song = { notes: { a: { hz } }, play: 'silence a silence' };
  const text = fit(soundOf(song), { toleranceCents: 15 });
  expect(text).toMatch(new RegExp(`# (\\d )?${kind}, within`));
  const [[fitted], [original]] = [tones(text), tones(song)];
  expect(Math.abs(fitted.startSeconds - original.startSeconds)).toBeLessThan(0.001);
  for (let seconds = 0.01; seconds < 0.12; seconds += 0.004)
    expect(centsBetween(fitted.pitchHz(seconds), original.pitchHz(seconds))).toBeLessThan(20);
});

test.each(['pic32', 'rp2040', 'rp2040-50k', 'notebook'])(
  'a fit for %s keeps the timing and the gains, and plays without a warning',
  (board) => {
    const song = {
      notes: { soft: { hz: 4000, gain: 0.4, samples: 9000, attack: 3000, decay: 200 } },
      play: 'silence soft silence chirp silence',
    };
    const text = fit(soundOf(song), { board });
    expect(play(text).warnings).toEqual([]);
    expect(parse(text).notes.tone.gain).toBeCloseTo(0.4, 1);
    expect(tones(text).map((cue) => cue.startSeconds.toFixed(2))).toEqual(
      tones(song).map((cue) => cue.startSeconds.toFixed(2)),
    );
    expect(play(text).seconds).toBeCloseTo(play(song).seconds, 1);
  },
);

test('echoes, harmonics, hum and a fainter bird do not become notes', () => {
  const dry = samplesOf(soundOf({ notes: { fall: { hz: '4500 - 0.3*x' } }, play: '(silence fall silence silence)*3' }));
  const { between } = dice(5);
  const echoes = Array.from({ length: 60 }, () => between(0.01, 0.25)).map((delay) => [
    Math.round(delay * 44004),
    between(-0.12, 0.12) * Math.exp(-delay / 0.08),
  ]);
  const faintBird = (t) => 0.09 * Math.max(0, sine(2.3, t)) ** 2 * sine(6500, t);
  const wet = dry.map((value, i) => {
    const room = echoes.reduce((sum, [delay, gain]) => sum + gain * (dry[i - delay] ?? 0), 0);
    return value + 0.5 * value * value + room + 0.2 * sine(60, i / 44004) + faintBird(i / 44004);
  });
  expect(tones(fit(signalOf(wet, 44004))).map((cue) => Math.round(cue.pitchHz(0.065) / 100))).toEqual([36, 36, 36]);
});

test('a recording with no whistle is refused', () => {
  const { gaussian } = dice(1);
  expect(() => fit(synthesise(44100, 1, () => 0.1 * gaussian()))).toThrow('no whistle');
});

test('repeats are folded, inside each other too', () => {
  expect(foldRepeats([...'xaaabaaabyy']).join(' ')).toBe('x (a*3 b)*2 y*2');
});

/** Each 23 ms frame's strongest frequency and its power, by a plain zero-padded FFT. */
function strongest(signal, seconds) {
  const fft = new FFT(4096);
  const [length, spectrum] = [Math.round(0.0232 * signal.rate), fft.createComplexArray()];
  return Array.from({ length: Math.floor(seconds / 0.005) }, (_, frame) => {
    const start = Math.round(frame * 0.005 * signal.rate - length / 2);
    const padded = new Array(4096).fill(0);
    for (const [i, value] of readHeld(signal, start, start + length).entries())
      padded[i] = value * Math.sin((Math.PI * i) / length) ** 2;
    fft.realTransform(spectrum, padded);
    let best = { hz: 1, power: 0 };
    for (let bin = 1; bin < 2048; bin++) {
      const power = spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
      if (power > best.power) best = { hz: (bin * signal.rate) / 4096, power };
    }
    return best;
  });
}

sharedTest('each real bird’s loud frames are matched within a semitone: 85%, and 90% for the clean one', async () => {
  const names = [
    'cardinal_XC797998.mp3',
    'cardinal_XC125284_clip0.wav',
    'cardinal_XC125284_clip3.wav',
    'cardinal_PsychoBird.ogg',
    'carolina-chickadee_XC870687.mp3',
    'european-robin_InspectorJ.ogg',
  ];
  for (const name of names) {
    const signal = await load(shared(`birds/${name}`));
    const [bird, board] = [signal, soundOf(fit(signal))].map((each) => strongest(each, signal.length / signal.rate));
    const loudest = Math.max(...bird.map(({ power }) => power));
    const hits = bird.flatMap(({ hz, power }, i) =>
      power >= loudest / 10 ? [centsBetween(hz, board[i].hz) <= 100] : [],
    );
    const share = hits.filter(Boolean).length / hits.length;
    console.log(`${name}: ${(100 * share).toFixed(1)}% of ${hits.length} loud frames`);
    expect(share, name).toBeGreaterThanOrEqual(name.includes('XC797998') ? 0.9 : 0.85);
  }
});
