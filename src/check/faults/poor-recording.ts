import type { Trait } from '../verdict.js';
import { clauses, type Diagnosis, type Fault } from './fault.js';

const ADVICE: Record<Trait, string> = {
  echoes: 'hold the microphone within 10 cm of the speaker',
  lossy: 'save a WAV or a FLAC, not a call or a video',
  'gain-control': 'turn off noise suppression and automatic gain',
  dropout: 'close other programs while recording',
  'low-rate': 'record at 44.1 kHz or more',
  noise: 'play louder, or find a quieter place',
};

export function adviceFor(traits: Trait[]): string {
  return `Use a cable, or ${traits.map((trait) => ADVICE[trait]).join(', and ')}.`;
}

/** A note that could be neither confirmed nor faulted. A pass would be a guess. */
export const poorRecording: Fault = {
  code: 'recording',
  find(evidence, unexplained): Diagnosis | undefined {
    const notes = unexplained.filter(({ pooled }) => pooled && !pooled.isFollowed);
    if (notes.length === 0) return undefined;
    const names = clauses([...new Set(notes.map((note) => note.shape.name))], ' and the ');
    return {
      notes,
      message: `the ${names} cannot be followed through this recording, so the firmware may well be fine. ${adviceFor(evidence.recording.traits)}`,
    };
  },
};
