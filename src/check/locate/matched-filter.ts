// A capture and an alignment in; the alignment of a healthy playing out, if there is one.
// The note finder can miss or misplace a note that is very short, faint or fast. So before anything is called a fault,
// a matched filter tests the plainest account: that every note is right, and just where it is due.

import { followTone, type Placement, type ToneBlock } from '../../analysis/tone.js';
import type { Signal } from '../../signal.js';
import { cheapest, mean, sum } from '../../statistics.js';
import { envelopeLag, fitChannelResponse, levelsOf } from '../measure/channel-response.js';
import type { ExpectedNote, Shape } from '../reference.js';
import type { Tolerances } from '../verdict.js';
import type { Step } from './align.js';
import type { Detections } from './detections.js';
import { fitPhase, type PhaseFit } from './phase-fit.js';

const SEARCH_MS = 12;
/** How far from its due time a note is sought, once its neighbour is placed. Idle ticks move it by far less. */
const DRIFT_SECONDS = 0.002;
/** On average, a healthy note's envelope is this close to the model's at 25 dB SNR. */
const LEVEL_ERROR = 0.05;
/** At least this share of the reference's purity must be there. A wrong pitch, or noise, has next to none. */
const PURITY_SHARE = 0.6;
const ANCHORS_TRIED = 3;
/** A fast vibrato's phase can be fitted only from close to the right clock. */
const CLOCKS_TRIED = [1, 0.993, 1.007];

/** A shorter note, or one full of jumps, may have no phase fit although it is right. */
const FEWEST_TO_FIT = 30;

function canFitPhase({ blocks, usable }: Shape): boolean {
  const readable = blocks.filter((block, k) => usable[k] && block.residual < 0.3 * block.power).length;
  return readable >= Math.max(FEWEST_TO_FIT, 0.9 * blocks.length);
}

/** Where a healthy playing of the note lies, given that it is near `phaseFit`. Undefined if it is not healthy. */
function healthyPlacement(capture: Signal, shape: Shape, phaseFit: PhaseFit): Placement | undefined {
  const purity = (blocks: ToneBlock[]): number => {
    const usable = blocks.filter((_, k) => shape.usable[k]);
    return sum(usable.map((block) => block.amplitude ** 2 / 2)) / sum(usable.map((block) => block.power));
  };
  // A low note's blocks are a cycle or two, which a wrong pitch fits too. Its phase does not.
  if (!phaseFit.holds && canFitPhase(shape)) return undefined;
  if (!(purity(phaseFit.blocks) > PURITY_SHARE * purity(shape.blocks))) return undefined;
  const measured = { shape, blocks: phaseFit.blocks };
  const { points } = levelsOf(measured, fitChannelResponse([measured]), capture.rate);
  const lag = envelopeLag(points, DRIFT_SECONDS);
  const fits = mean(points.map((point) => Math.abs(point.heard - point.expected) - point.noise)) < LEVEL_ERROR;
  return fits ? { startSeconds: phaseFit.startSeconds + (lag ?? 0), stretch: phaseFit.stretch } : undefined;
}

/** Searches around a time for a healthy playing of one note, on a clock within the tolerance. */
export function searchHealthy(
  capture: Signal,
  shape: Shape,
  { startSeconds: near, stretch }: Placement,
  { clockPpm }: Tolerances,
): PhaseFit | undefined {
  const starts = Array.from({ length: 2 * SEARCH_MS + 1 }, (_, i) => near + (i - SEARCH_MS) / 1000);
  const startSeconds = cheapest(starts, (start) => {
    const blocks = followTone(capture, shape.law, { startSeconds: start, stretch });
    // A steady tone with no ramps matches equally well anywhere along it, and then stays where it was heard.
    return -sum(blocks.map((block, k) => block.amplitude * shape.blocks[k].amplitude)) * (start === near ? 1.02 : 1);
  });
  const phaseFit = fitPhase(capture, shape, { startSeconds, stretch }, false);
  const keepsTime = phaseFit.holds && Math.abs(1 / phaseFit.stretch - 1) * 1e6 < 1.1 * clockPpm;
  return keepsTime && healthyPlacement(capture, shape, phaseFit) ? phaseFit : undefined;
}

/** Places every note from the one at `anchor`, outward. Undefined as soon as one is not healthy. */
function runFrom(
  capture: Signal,
  expected: ExpectedNote[],
  anchor: number,
  placement: Placement,
): Placement[] | undefined {
  const placements: Placement[] = [];
  placements[anchor] = placement;
  for (const direction of [1, -1]) {
    for (let i = anchor + direction; expected[i]; i += direction) {
      const { startSeconds, stretch } = placements[i - direction];
      const due = startSeconds + (expected[i].startSeconds - expected[i - direction].startSeconds) * stretch;
      const phaseFit = fitPhase(capture, expected[i].shape, { startSeconds: due, stretch }, true);
      const found = healthyPlacement(capture, expected[i].shape, phaseFit);
      if (!found) return undefined;
      placements[i] = found;
    }
  }
  return placements;
}

/** The search's own steps if they are plain or if the song is truly faulty; otherwise the healthy account. */
export function preferHealthyAccount(
  capture: Signal,
  detections: Detections,
  expected: ExpectedNote[],
  steps: Step[],
  tolerances: Tolerances,
): Step[] {
  const played = steps.filter((step) => step.kind === 'played');
  const isPlain =
    played.length === steps.length && played.every(({ hypothesis }) => hypothesis.cost === 0 && hypothesis.endsAtEdge);
  if (detections.notes.length === 0 || (isPlain && played.length > 0)) return steps;
  // The longest notes give the clock most exactly.
  const anchors = played
    .toSorted((a, b) => a.hypothesis.cost - b.hypothesis.cost || b.expected.shape.seconds - a.expected.shape.seconds)
    .slice(0, ANCHORS_TRIED);
  const tries = [
    ...anchors.map(({ expected: note, hypothesis }) => ({
      anchor: expected.indexOf(note),
      startSeconds: hypothesis.startSeconds,
      stretch: 1,
    })),
    ...CLOCKS_TRIED.map((stretch) => ({ anchor: 0, startSeconds: detections.notes[0].startSeconds, stretch })),
  ];
  for (const { anchor, ...near } of tries) {
    const phaseFit = searchHealthy(capture, expected[anchor].shape, near, tolerances);
    const placements = phaseFit && runFrom(capture, expected, anchor, phaseFit);
    if (placements) return stepsOf(expected, placements, detections, steps);
  }
  return steps;
}

/** Sounds that fall outside every note are still extra. */
function stepsOf(expected: ExpectedNote[], placements: Placement[], detections: Detections, searched: Step[]): Step[] {
  const hypotheses = placements.map(({ startSeconds, stretch }, i) => {
    const endSeconds = startSeconds + expected[i].shape.seconds * stretch;
    return { startSeconds, endSeconds, pace: stretch, lowered: stretch, cost: 0, misfit: 0, endsAtEdge: true };
  });
  const likes = new Map(
    searched.flatMap((step) => (step.kind === 'extra' ? [[step.startSeconds, step.like] as const] : [])),
  );
  const extrasIn = (from: number, to: number, isInside: boolean): Step[] =>
    detections.notes
      .slice(detections.indexFrom(from), detections.indexFrom(to) + 1)
      .flatMap(({ startSeconds, endSeconds, peak }) => {
        const middle = (startSeconds + endSeconds) / 2;
        const isExtra =
          middle > from &&
          middle < to &&
          Math.min(to, endSeconds) - Math.max(from, startSeconds) > 0.8 * (endSeconds - startSeconds);
        return isExtra && (isInside || likes.has(startSeconds))
          ? [{ kind: 'extra', startSeconds, endSeconds, peak, like: likes.get(startSeconds) }]
          : [];
      });
  return [
    ...extrasIn(-Infinity, hypotheses[0].startSeconds, false),
    ...hypotheses.flatMap((hypothesis, i): Step[] => [
      { kind: 'played', expected: expected[i], hypothesis },
      ...extrasIn(hypothesis.endSeconds, hypotheses[i + 1]?.startSeconds ?? Infinity, i + 1 < hypotheses.length),
    ]),
  ];
}
