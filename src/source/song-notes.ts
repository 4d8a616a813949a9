// Gives a song's notes from its own cues. Nothing is listened for, so notes with no ramps part where they should.

import { FRAME_SECONDS } from '../analysis/notes/ridge.js';
import { followTone, phaseLaw } from '../analysis/tone.js';
import { type NamedNote, type Span, shiftContour } from '../pitch-track.js';
import type { Signal } from '../signal.js';
import { interpolate, largest } from '../statistics.js';
import type { Cue, CueEnvelope, Performance } from '../synth/board.js';

/** Under this a "tone" is a thump. A pitch of 0 would have no place on a scale of cents. */
const LOWEST_HZ = 1;

/** A board with no envelope of its own has its fundamental measured, along the pitch that it is known to play. */
function measuredEnvelope(
  signal: Signal,
  { startSeconds, seconds }: Cue,
  pitchHz: (seconds: number) => number,
): CueEnvelope {
  const { seconds: times, amplitude: levels } = followTone(signal, phaseLaw(pitchHz, seconds, signal.rate), {
    startSeconds,
    stretch: 1,
  });
  return {
    attackSeconds: 0,
    decaySeconds: 0,
    at: (time) => (times.length > 1 ? interpolate(times, levels, time) : (levels[0] ?? 0)),
  };
}

function noteOf(signal: Signal, cue: Cue): NamedNote | undefined {
  const { name, seconds, pitchHz: pitchAt } = cue;
  if (!pitchAt) return undefined;
  const { attackSeconds, decaySeconds, at } = cue.envelope ?? measuredEnvelope(signal, cue, pitchAt);
  const steps = Math.max(1, Math.round(seconds / FRAME_SECONDS));
  const times = Array.from({ length: steps + 1 }, (_, i) => (seconds * i) / steps);
  const pitchHz = Float32Array.from(times, (time) => Math.max(LOWEST_HZ, pitchAt(time)));
  const amplitude = Float32Array.from(times, (time) => at(time));
  const peak = largest(amplitude);
  if (!(peak > 0 && largest(pitchHz) > LOWEST_HZ)) return undefined;
  return { name, startSeconds: 0, endSeconds: seconds, attackSeconds, decaySeconds, pitchHz, amplitude, peak };
}

/** The notes that sound within a span. `signal` is the song's own sound. */
export function songNotes(performance: Performance, signal: Signal, span: Span): NamedNote[] {
  const shapes = new Map<string, NamedNote | undefined>();
  const notes: NamedNote[] = [];
  for (const cue of performance.cues()) {
    if (cue.startSeconds >= span.endSeconds) break;
    if (cue.startSeconds + cue.seconds <= span.startSeconds) continue;
    const key = `${cue.name} ${cue.seconds}`;
    if (!shapes.has(key)) shapes.set(key, noteOf(signal, cue));
    const shape = shapes.get(key);
    if (shape) notes.push(shiftContour(shape, cue.startSeconds));
  }
  return notes;
}
