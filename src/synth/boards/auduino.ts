import { BLOCK_SAMPLES } from '../../signal.js';
import { AUDUINO_REPERTOIRE } from '../../song/built-in.js';
import type { NoteOf } from '../../song/schema.js';
import type { Song } from '../../song/song.js';
import type { Board, Cue, Performance, Steps } from '../board.js';
import { checkNoteLength, noteTicks, perNote, playlist } from '../playlist.js';

/** Peter Knight's grain synthesiser on an ATmega328P. All its state is unsigned 16-bit. */

/** Phase-correct PWM counts up and down in 510 cycles. The tables assume 31250 Hz, so it plays 7 cents sharp. */
const RATE = 16e6 / 510;
const DEFAULT_TICKS = Math.round(RATE / 2);
const CENTRED_POT = 512;
/** A PWM value is at most 126, so 256 times it fills a 16-bit sample. */
const LEVEL_PER_PWM = 256 / 32768;

const ANTILOG = Array.from({ length: 64 }, (_, i) => Math.round(65536 * 2 ** (-(i + 1) / 64)));
const MIDI = Array.from({ length: 128 }, (_, n) => Math.round((440 * 2 ** ((n - 69) / 12) * 65536) / 31250));
const PENTATONIC = [0, ...MIDI.filter((_, n) => [2, 4, 7, 9, 11].includes(n % 12))];

function smooth(pot: number): number {
  return ANTILOG[pot & 63] >> (pot >> 6);
}

const SYNC_MAPPINGS = {
  pentatonic: (pot: number): number => PENTATONIC[Math.trunc((1023 - pot) / 19)],
  midi: (pot: number): number => MIDI[(1023 - pot) >> 3],
  smooth: (pot: number): number => smooth(pot) >> 2,
};

type Note = NoteOf<'auduino'>;

/** A turning pot reads its first value at the first tick and its second at the last, truncating as C does. A real sketch reads it less often. */
function readPot(pot: Note['sync'], x: number, ticks: number): number {
  if (!Array.isArray(pot)) return pot ?? CENTRED_POT;
  return pot[0] + Math.trunc(((pot[1] - pot[0]) * x) / Math.max(1, ticks - 1));
}

function syncIncrement(note: Note, x: number, ticks: number): number {
  return SYNC_MAPPINGS[note.mapping ?? 'pentatonic'](readPot(note.sync, x, ticks));
}

function triangle(phase: number): number {
  return ((phase & 0x8000 ? ~phase : phase) >> 7) & 0xff;
}

/** The PWM ISR. Its state carries over from note to note. */
function* pwmValues(notes: Iterable<{ note: Note; ticks: number }>): Generator<Uint8Array> {
  let [sync, phase1, phase2, amplitude1, amplitude2] = [0, 0, 0, 0, 0];
  for (const { note, ticks } of notes) {
    for (let first = 0; first < ticks; first += BLOCK_SAMPLES) {
      const pwm = new Uint8Array(Math.min(BLOCK_SAMPLES, ticks - first));
      for (let i = 0, x = first; i < pwm.length; i++, x++) {
        const increment = syncIncrement(note, x, ticks);
        sync = (sync + increment) & 0xffff;
        if (sync < increment) [phase1, phase2, amplitude1, amplitude2] = [0, 0, 0x7fff, 0x7fff];
        phase1 = (phase1 + (smooth(readPot(note.grain1, x, ticks)) >> 1)) & 0xffff;
        phase2 = (phase2 + (smooth(readPot(note.grain2, x, ticks)) >> 1)) & 0xffff;
        pwm[i] = (triangle(phase1) * (amplitude1 >> 8) + triangle(phase2) * (amplitude2 >> 8)) >> 9;
        amplitude1 -= (amplitude1 >> 8) * (readPot(note.decay1, x, ticks) >> 3);
        amplitude2 -= (amplitude2 >> 8) * (readPot(note.decay2, x, ticks) >> 2);
      }
      yield pwm;
    }
  }
}

function perform(song: Song<'auduino'>, seed: number): Performance {
  const timed = perNote(song, (note, name) => {
    const ticks = noteTicks(note, RATE, DEFAULT_TICKS);
    return { name, note, ticks, seconds: checkNoteLength(song, name, ticks / RATE) };
  });
  const notes = playlist(song, seed, (name) => timed(name).seconds).map(timed);

  function* steps(): Generator<Steps> {
    let tick = 0;
    for (const pwm of pwmValues(notes)) {
      yield {
        startSeconds: tick / RATE,
        stepSeconds: 1 / RATE,
        levels: new Float32Array(pwm).map((value) => value * LEVEL_PER_PWM),
      };
      tick += pwm.length;
    }
  }
  function* cues(): Generator<Cue> {
    let tick = 0;
    for (const { name, note, ticks, seconds } of notes) {
      const pitchHz = (at: number): number =>
        (syncIncrement(note, Math.max(0, Math.min(ticks - 1, Math.floor(at * RATE))), ticks) * RATE) / 65536;
      yield { name, startSeconds: tick / RATE, seconds, pitchHz };
      tick += ticks;
    }
  }
  function* csv(): Generator<string> {
    yield 'tick,time_s,pwm\n';
    let tick = 0;
    for (const pwm of pwmValues(notes))
      yield Array.from(pwm, (value) => `${tick},${(tick++ / RATE).toFixed(9)},${value}\n`).join('');
  }
  const seconds = notes.reduce((sum, { ticks }) => sum + ticks, 0) / RATE;
  return { board: song.board, seconds, rate: RATE, ticksAtRate: true, audio: { steps }, cues, csv };
}

export const auduino: Board<'auduino'> = {
  name: 'auduino',
  summary: 'The Auduino grain synthesiser on an ATmega328P, 31372.55 Hz PWM',
  ...AUDUINO_REPERTOIRE,
  perform,
};
