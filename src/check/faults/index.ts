import { clipping } from './clipping.js';
import { clockRate } from './clock-rate.js';
import { dacOverflow } from './dac-overflow.js';
import { dcStep } from './dc-step.js';
import { noteDuration, restDuration } from './duration.js';
import { envelope } from './envelope.js';
import { envelopeChannel } from './envelope-channel.js';
import type { Fault } from './fault.js';
import { isrOverrun } from './isr-overrun.js';
import { anotherSong, mismatch } from './mismatch.js';
import { noSignal } from './no-signal.js';
import { pitch } from './pitch.js';
import { poorRecording } from './poor-recording.js';
import { sequence } from './sequence.js';

/** Causes come before their effects. */
export const FAULTS: readonly Fault[] = [
  noSignal,
  dacOverflow,
  anotherSong,
  clipping,
  clockRate,
  sequence,
  isrOverrun,
  noteDuration,
  pitch,
  envelope,
  dcStep,
  restDuration,
  envelopeChannel,
  mismatch,
  poorRecording,
];
