import { signalOf } from '../../src/signal.js';
import { seededRandom } from '../../src/song/random.js';
import { play } from './songs.js';

/** A simulated bench. It shares no code with the product's analog path: it oversamples and filters by brute force. */

export function dice(seed) {
  const random = seededRandom(seed);
  return {
    between: (low, high) => low + (high - low) * random(),
    whole: (low, high) => low + Math.floor((high - low + 1) * random()),
    one: (...items) => items[Math.floor(items.length * random())],
    gaussian: () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
  };
}

/** Conditions that a healthy board must pass under. */
export function drawBench(seed) {
  const { between, one } = dice(seed);
  return {
    seed,
    rate: one(44100, 48000),
    clockPpm: between(-9800, 9800),
    lowpassHz: between(8000, 40000),
    highpassHz: between(5, 40),
    gain: one(-1, 1) * between(0.03, 0.8),
    offset: between(-0.01, 0.01),
    hum: between(0, 0.04),
    mainsHz: one(50, 60),
    snrDb: between(25, 55),
    leadSeconds: between(0.1, 0.7),
    tailSeconds: between(0.05, 0.4),
  };
}

/** A song as a real board plays it: from an unknown phase, with idle ticks or a person's pauses between notes. */
export function asOnBoard(song, seed, { byHand = false } = {}) {
  const { whole } = dice(seed);
  const notes = { ...song.notes };
  const names = song.play.split(' ').flatMap((name, i) => {
    // One tick at no gain moves the phase and makes no sound.
    notes[`spin${i}`] = { hz: whole(1, 19000), samples: 1, gain: 0 };
    notes[`idle${i}`] = { silent: true, samples: byHand ? whole(2000, 14000) : whole(1, 10) };
    return [`spin${i}`, name, `idle${i}`];
  });
  return { ...song, notes, play: names.join(' ') };
}

const OVERSAMPLING = 6;

function filtered(values, first, taps) {
  let value = 0;
  for (
    let i = Math.max(0, -first) | 0, at = (first + i) | 0, end = Math.min(taps.length, values.length - first) | 0;
    i < end;
  )
    value += taps[i++] * values[at++];
  return value;
}

export function record(song, bench) {
  const { rate, clockPpm, lowpassHz, highpassHz, gain, leadSeconds, restLevel = undefined } = bench;
  const performance = play(song);
  const speed = 1 + clockPpm / 1e6;
  const fineRate = rate * OVERSAMPLING;
  const length = Math.round((leadSeconds + performance.seconds / speed + bench.tailSeconds) * rate);
  const rests = restLevel === undefined ? [] : [...performance.cues()].filter((cue) => !cue.pitchHz);

  // Each edge is shared between two fine samples, and a running sum makes the staircase.
  const fine = new Float64Array(length * OVERSAMPLING + 2);
  let level = restLevel ?? 0;
  const moveTo = (next, seconds) => {
    const position = (leadSeconds + seconds / speed) * fineRate + 0.5;
    fine[Math.floor(position)] += (next - level) * (1 - (position % 1));
    fine[Math.floor(position) + 1] += (next - level) * (position % 1);
    level = next;
  };
  for (const { startSeconds, stepSeconds, levels } of performance.audio.steps()) {
    const isRest = rests.some((cue) => Math.abs(cue.startSeconds - startSeconds) < 1e-9);
    for (const [i, next] of levels.entries()) moveTo(isRest ? restLevel : next, startSeconds + i * stepSeconds);
  }
  const [low, high] = [lowpassHz, highpassHz].map((hz) => 1 - Math.exp((-2 * Math.PI * hz) / fineRate));
  for (let i = 0, held = 0, smooth = 0, drift = 0; i < fine.length; i++) {
    held += fine[i];
    smooth += low * (held - smooth);
    drift += high * (smooth - drift);
    fine[i] = smooth - drift;
  }

  // A scope samples without an anti-alias filter.
  const reach = bench.aliases ? 0 : 20 * OVERSAMPLING;
  const taps = Float64Array.from({ length: 2 * reach + 1 }, (_, i) => {
    const t = ((i - reach) * 0.92 * Math.PI) / OVERSAMPLING;
    return (t === 0 ? 1 : Math.sin(t) / t) * Math.cos((Math.PI * (i - reach)) / (2 * reach + 2)) ** 2;
  });
  const tapSum = taps.reduce((sum, tap) => sum + tap);
  const { gaussian } = dice(bench.seed + 1);
  const noise = 0.62 * 10 ** (-bench.snrDb / 20);
  const samples = new Float32Array(length).map((_, n) => {
    const value = filtered(fine, n * OVERSAMPLING - reach, taps);
    const mains = (2 * Math.PI * bench.mainsHz * n) / rate;
    const hum = bench.hum * (Math.sin(mains) + 0.4 * Math.sin(3 * mains + 1) + 0.15 * Math.sin(5 * mains + 2));
    return Math.max(-1, Math.min(1, gain * (value / tapSum + hum + noise * gaussian()) + bench.offset));
  });
  return signalOf(samples, rate);
}
