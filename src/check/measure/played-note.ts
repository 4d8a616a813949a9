import { followTone, phaseLaw, type ToneBlock } from '../../analysis/tone.js';
import { lengthOf } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import type { Detections } from '../locate/detections.js';
import type { Candidate } from '../locate/hypotheses.js';
import type { ExpectedNote, Shape } from '../reference.js';
import type { ChannelResponse, LevelPoint } from './channel-response.js';

/** An expected note, as it was found in the capture. */
export interface PlayedNote {
  expected: ExpectedNote;
  shape: Shape;
  hypothesis: Candidate;
  startSeconds: number;
  /** Where it was heard to end; or, if its end cannot be heard, where it should. */
  endSeconds: number;
  /** How much longer and lower its own phase says that it was played, if its phase can be followed. */
  ownStretch?: number;
  /** Measured at the board's clock: the blocks, and the envelope from them. */
  blocks(): ToneBlock[];
  levels(): LevelPoint[];
  gain: number;
  /** In a rough recording, this stands in for the blocks and the envelope. */
  pooled?: Pooled;
}

export interface Measures {
  played: PlayedNote[];
  /** The board's tick over the reference's. Undefined if no note could show it. */
  stretch?: number;
  response: ChannelResponse;
}

/** What the repeats of one note show together. */
export interface Pooled {
  /** Whether the matched filter followed it. If not, `pitchHz` is the note finder's, and much less sure. */
  isFollowed: boolean;
  /** The contour that was heard, with the clock's error taken out. Undefined where nothing was. */
  pitchHz(seconds: number): number | undefined;
}

/** A note's blocks along the contour and the length that were heard, whatever it should have played. */
export function followHeard(capture: Signal, detections: Detections, note: PlayedNote): ToneBlock[] {
  const { startSeconds, shape } = note;
  const heardHz = (seconds: number): number =>
    detections.pitchAt(startSeconds + seconds) ?? shape.pitchHz(Math.min(seconds, shape.seconds));
  return followTone(capture, phaseLaw(heardHz, lengthOf(note), capture.rate), { startSeconds, stretch: 1 });
}
