import { type Contour, lengthOf, valueAt } from '../pitch-track.js';
import { BLOCK_SAMPLES, type Signal, streamedSignal } from '../signal.js';
import { largest } from '../statistics.js';

const RATE = 48000;
/** Keeps a contour that starts or ends loud from drawing a click that the bird never made. */
const FADE_SECONDS = 0.002;
const TAIL_SECONDS = 0.05;

/** A pure tone that follows a pitch track, so that a track can be drawn and heard like a recording. */
export function whistle(contours: Contour[]): Signal {
  const length = Math.ceil((largest(contours.map((contour) => contour.endSeconds)) + TAIL_SECONDS) * RATE);
  return streamedSignal(RATE, length, function* () {
    let [next, phase] = [0, 0];
    for (let first = 0; first < length; first += BLOCK_SAMPLES) {
      yield new Float32Array(BLOCK_SAMPLES).map((_, i) => {
        const seconds = (first + i) / RATE;
        while (contours[next]?.endSeconds < seconds) next++;
        const contour = contours[next];
        if (!contour || seconds < contour.startSeconds) return 0;
        const share = (seconds - contour.startSeconds) / lengthOf(contour);
        const fade = Math.min(1, (Math.min(share, 1 - share) * lengthOf(contour)) / FADE_SECONDS);
        phase += (2 * Math.PI * valueAt(contour.pitchHz, share)) / RATE;
        return fade * valueAt(contour.amplitude, share) * Math.sin(phase);
      });
    }
  });
}
