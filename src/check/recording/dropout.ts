// A clean recording's notes in; the notes that the recorder lost samples in or between out.
// Firmware plays every repeat alike, so one repeat that is a buffer short was cut by the recorder.

import { lengthOf } from '../../pitch-track.js';
import type { Signal } from '../../signal.js';
import { groupBy, largest, median, quantile } from '../../statistics.js';
import type { Step } from '../locate/align.js';
import { type Detections, heardEndNear, heardStartNear } from '../locate/detections.js';
import { CLEAN_SHARE } from '../locate/hypotheses.js';
import { pausesOf } from '../measure/pauses.js';
import { followHeard, type Measures, type PlayedNote } from '../measure/played-note.js';
import { kindOf } from '../reference.js';
import type { Tolerances } from '../verdict.js';

/** From 128 samples at 48 kHz to 2048 at 44.1 kHz. Idle ticks and the edges' own error stay under the least. */
const [LEAST_LOST, MOST_LOST] = [0.002, 0.05];
/** With no repeat to compare, only the usual buffers of up to 512 samples are believed, and only with a click. */
const MOST_LOST_ALONE = 0.0125;
/** A recorder that loses more often than once in this many notes cannot be told from a faulty board. */
const NOTES_PER_DROPOUT = 6;
const CLICK_SHARE = 0.02;

interface Take extends Measures {
  capture: Signal;
  detections: Detections;
  steps: Step[];
  tolerances: Tolerances;
}

interface Interval {
  kind: string;
  seconds: number;
  /** The notes that a cut here would spoil. */
  notes: PlayedNote[];
}

/** One block, and no more than its neighbours, in which the tone breaks. */
function hasSplice({ capture, detections }: Take, note: PlayedNote): boolean {
  const blocks = followHeard(capture, detections, note);
  const top = largest(blocks.map((block) => block.power));
  const shares = blocks
    .filter((block) => block.power > top / 10)
    .slice(1, -1)
    .map((block) => block.residual / block.power);
  const broken = shares.filter((share) => share > Math.max(CLICK_SHARE, 10 * median(shares)));
  return broken.length > 0 && broken.length <= 4;
}

export function findDropouts(take: Take): PlayedNote[] {
  const { played, detections, tolerances, stretch = 1 } = take;
  // Torn notes have no sure edges.
  if (
    !(
      quantile(
        played.map((note) => note.hypothesis.share),
        0.75,
      ) > CLEAN_SHARE
    )
  )
    return [];
  const heardLength = ({ shape, startSeconds, endSeconds, hypothesis }: PlayedNote): number =>
    (heardEndNear(detections, shape, hypothesis.endSeconds) ?? endSeconds) -
    (heardStartNear(detections, shape, hypothesis.startSeconds) ?? startSeconds);
  const lengths = played.map(
    (note): Interval => ({
      kind: kindOf(note.shape),
      seconds: note.ownStretch ? lengthOf(note) : heardLength(note),
      notes: [note],
    }),
  );
  const spacings = (tolerances.anyGaps ? [] : pausesOf(take)).map(
    ({ before, after, expectedSeconds }): Interval => ({
      kind: `${kindOf(before.shape)} to ${kindOf(after.shape)} ${expectedSeconds.toFixed(3)}`,
      seconds: after.startSeconds - before.startSeconds,
      notes: [before, after],
    }),
  );
  const cuts = groupBy([...lengths, ...spacings], (interval) => interval.kind).flatMap((kind) => {
    if (kind.length === 1) {
      const [{ seconds, notes }] = kind;
      const lost = notes[0].shape.seconds * stretch - seconds;
      return notes.length === 1 && lost > LEAST_LOST && lost < MOST_LOST_ALONE && hasSplice(take, notes[0]) ? kind : [];
    }
    const usual =
      kind.length === 2 ? largest(kind.map(({ seconds }) => seconds)) : median(kind.map(({ seconds }) => seconds));
    // A low note's edges are known only to a cycle or two.
    const least = Math.max(LEAST_LOST, 2 / kind[0].notes[0].shape.pitchHz(0));
    const short = kind.filter(({ seconds }) => usual - seconds > least && usual - seconds < MOST_LOST);
    const agree = kind.filter(({ seconds }) => Math.abs(usual - seconds) < least / 2);
    return agree.length >= Math.max(kind.length - short.length, kind.length / 2) ? short : [];
  });
  const spoilt = [...new Set(cuts.flatMap((cut) => cut.notes))];
  return spoilt.length <= 3 * Math.ceil(played.length / NOTES_PER_DROPOUT) ? spoilt : [];
}
