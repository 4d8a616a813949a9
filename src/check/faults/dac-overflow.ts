import { largest, median, smallest } from '../../statistics.js';
import { MIDSCALE } from '../../synth/mcp4822.js';
import { cents } from '../../units.js';
import { type Distortion, distortionsOf } from '../measure/distortion.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import { isClipped } from './clipping.js';
import { type Diagnosis, type Fault, perName } from './fault.js';

/** One wrapped code in each turn of a 256-entry table already makes more than this. */
const LEAST_DISTORTION = 0.012;
/** With no ramp to compare, a wrap has to show by its size alone. */
const LEAST_WITHOUT_RAMPS = 0.05;

/** A note that is only too large opens no louder than it goes on, even with no attack. */
const UNCENTRED_OPENING = 1.25;

/** Wrapping tears the crests and leaves the ramps pure. Noise, or a second tone, would spoil the ramps most. */
function wraps(distortion: Distortion): boolean {
  const { top, ramps, staircase } = distortion;
  if (isClipped(distortion)) return false;
  if (Number.isNaN(ramps)) return top - staircase > LEAST_WITHOUT_RAMPS;
  return top - Math.min(staircase, Math.max(0, 2 * ramps)) > LEAST_DISTORTION && ramps - staircase < top / 3;
}

/** The share of its full level at which a note's attack first tears. */
function tearingLevel(note: PlayedNote): number {
  const [blocks, { shape }] = [note.blocks(), note];
  const isTorn = (k: number): boolean =>
    blocks[k].residual > 0.05 * blocks[k].power && shape.blocks[k].amplitude > 0.4 * shape.peak;
  return (shape.blocks.find((_, k) => isTorn(k))?.amplitude ?? shape.peak) / shape.peak;
}

/** A note's power as it opens, over its usual power. A faint sine about code 0 is a square wave from rail to rail. */
function openingPower(note: PlayedNote): number {
  const powers = note.blocks().map((block) => block.power);
  return smallest(powers.slice(0, 2)) / median(powers);
}

/** No speaker or room makes the third harmonic louder than the note. A wide wrap does. */
function wrapsByHarmonic({ played, detections, stretch = 1 }: Evidence): Diagnosis | undefined {
  const isTripled = ({ shape, startSeconds }: PlayedNote, part: number): boolean => {
    // A song may wrap on purpose.
    const model = shape.blocks[Math.floor(part * shape.blocks.length)];
    if (model.residual > model.power / 2) return false;
    const heard = detections.pitchAt(startSeconds + part * shape.seconds * stretch) ?? 0;
    return Math.abs(cents(heard * stretch, 3 * shape.pitchHz(part * shape.seconds))) < 60;
  };
  const notes = played.filter((note) => [0.3, 0.4, 0.5, 0.6, 0.7].filter((part) => isTripled(note, part)).length >= 3);
  if (notes.length === 0 || notes.length < played.length / 3) return undefined;
  return {
    notes,
    message: `the DAC's codes wrap around: the third harmonic is louder than the note. Keep the amplitude under ${MIDSCALE}.`,
  };
}

export const dacOverflow: Fault = {
  code: 'dac-overflow',
  hides: 'all',
  find(evidence): Diagnosis | undefined {
    if (evidence.recording.isRough) return wrapsByHarmonic(evidence);
    const all = distortionsOf(evidence);
    const loudest = largest(all.map(({ note }) => note.shape.peak));
    const notes = all.filter(wraps).map(({ note }) => note);
    // The amplitude is the same at each playing, so the fault must be too.
    if (notes.length === 0 || notes.length < all.filter(({ note }) => note.shape.peak > 0.9 * loudest).length / 4)
      return wrapsByHarmonic(evidence);
    if (median(notes.map(openingPower)) > UNCENTRED_OPENING) {
      const message = `the DAC's codes wrap around at every zero crossing, so the sine is not centred. Add ${MIDSCALE} to it, after the envelope has scaled it.`;
      return { notes, message };
    }
    // The level is read off the song's own attack, which a free envelope need not have.
    const level = evidence.tolerances.anyEnvelope ? 1 : median(notes.map(tearingLevel));
    const size =
      level < 0.99
        ? ` They tear from ${Math.round(100 * level)}% of the way up the attack, so the amplitude is about ${Math.round(MIDSCALE / level / 50) * 50}.`
        : '';
    const where = notes.length === all.length ? 'every note' : perName(evidence, notes, (subject) => subject);
    return {
      notes,
      message: `the DAC's codes wrap around: the crests of ${where} leap to the opposite rail.${size} Keep the amplitude under ${MIDSCALE}.`,
    };
  },
};
