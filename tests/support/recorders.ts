import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { signalOf } from '../../src/signal.js';
import { atDistance, convolve, energyOf, inventedClatter, inventedRoom, inventedTalk, smallSpeaker } from './rooms.js';

/** What people record with, simulated. Each takes a cable's samples at 48 kHz, and dice. */

export const RATE = 48000;
const RAW = ['-f', 'f32le', '-ar', String(RATE), '-ac', '1'];

const floatsOf = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);

function inFolder(work) {
  const cwd = mkdtempSync(join(tmpdir(), 'birdsong-recorder-'));
  try {
    return work(cwd, (program, ...args) => execFileSync(program, args, { cwd, maxBuffer: 2 ** 28 }));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** There and back through a real codec. */
function coded(samples, name, ...flags) {
  return inFolder((folder, run) => {
    writeFileSync(join(folder, 'in'), samples);
    run('ffmpeg', '-v', 'error', ...RAW, '-i', 'in', ...flags, name);
    return floatsOf(run('ffmpeg', '-v', 'error', '-i', name, ...RAW, '-'));
  });
}

/** WebRTC's own gain control and noise suppressor, as on a laptop's microphone input. */
function enhanced(samples, { one }) {
  const format = (name) => `audio/x-raw,format=${name},rate=${RATE},channels=1,layout=interleaved`;
  const pipeline = [
    `filesrc location=in ! rawaudioparse pcm-format=f32le sample-rate=${RATE} num-channels=1 ! audioconvert`,
    `${format('S16LE')} ! webrtcdsp echo-cancel=false noise-suppression-level=${one('low', 'moderate', 'high')}`,
    `audioconvert ! ${format('F32LE')} ! filesink location=out`,
  ].join(' ! ');
  return inFolder((folder, run) => {
    writeFileSync(join(folder, 'in'), samples);
    run('gst-launch-1.0', '-q', ...pipeline.split(' '));
    return floatsOf(run('cat', 'out'));
  });
}

/** A compressor: the gain falls within milliseconds when the level rises, and recovers slowly. */
function levelled(samples, { between }) {
  const [attack, release] = [between(0.002, 0.01), between(0.1, 0.5)].map(
    (seconds) => 1 - Math.exp(-1 / seconds / RATE),
  );
  const knee = between(0.1, 0.4) * Math.sqrt(loudPower(samples));
  let power = 0;
  const squeezed = samples.map((value) => {
    power += (value * value > power ? attack : release) * (value * value - power);
    return value / Math.max(knee, Math.sqrt(power)) ** 0.7;
  });
  return toPeak(squeezed, 0.7);
}

/** The power while the song sounds, which is about a third of the time. */
const loudPower = (samples) => (3 * energyOf(samples)) / samples.length;

function toPeak(samples, peak) {
  const gain = peak / samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return samples.map((value) => gain * value);
}

/** A small speaker in a room, with other sounds 15 to 30 dB down. `scene` may give a measured room and real talk. */
export function inRoom(samples, roll, directDb, scene = {}) {
  const room = atDistance(scene.room ?? inventedRoom(RATE, roll), RATE, directDb);
  const heard = convolve(smallSpeaker(samples, RATE, roll), room);
  const other = scene.talk ?? roll.one(inventedTalk, inventedTalk, inventedClatter)(samples.length, RATE, roll);
  const gain = Math.sqrt((loudPower(heard) * other.length) / energyOf(other) / 10 ** (roll.between(15, 30) / 10));
  const from = roll.whole(0, other.length);
  return toPeak(
    heard.map((value, i) => value + gain * other[(from + i) % other.length]),
    roll.between(0.1, 0.8),
  );
}

function withDropout(samples, { one, between }, { leadSeconds }) {
  const [at, lost] = [Math.round((leadSeconds + between(0.02, 0.9)) * RATE), one(128, 256, 441, 480, 512)];
  return samples.slice(lost).map((later, i) => (i < at ? samples[i] : later));
}

const aac = (samples) => coded(samples, 'a.m4a', '-b:a', '96k');

/** `needs` names the programs that a path runs. */
export const RECORDERS = {
  cable: { needs: [], run: (samples) => samples },
  room: { needs: [], run: (samples, roll, scene) => inRoom(samples, roll, roll.between(0, 20), scene) },
  compressor: { needs: [], run: levelled },
  dropout: { needs: [], run: withDropout },
  mp3: { needs: ['ffmpeg'], isLossy: true, run: (samples) => coded(samples, 'a.mp3', '-b:a', '128k') },
  aac: { needs: ['ffmpeg'], isLossy: true, run: aac },
  enhanced: { needs: ['gst-launch-1.0'], run: enhanced },
  call: {
    needs: ['gst-launch-1.0', 'ffmpeg'],
    isLossy: true,
    run: (samples, roll) => coded(enhanced(samples, roll), 'a.opus', '-b:a', '32k', '-application', 'voip'),
  },
  'phone-near': {
    needs: ['ffmpeg'],
    isLossy: true,
    run: (samples, roll, scene) => aac(inRoom(samples, roll, roll.between(10, 20), scene)),
  },
  'phone-far': {
    needs: ['ffmpeg'],
    isLossy: true,
    run: (samples, roll, scene) => aac(inRoom(samples, roll, roll.between(0, 6), scene)),
  },
};

export function through(path, cable, roll, scene = {}) {
  return signalOf(RECORDERS[path].run(cable.read(0, cable.length), roll, scene), RATE);
}
