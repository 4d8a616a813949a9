import { meanAround } from '../../analysis/levels.js';
import { lengthOf, type Span } from '../../pitch-track.js';
import { type Signal, secondsOf } from '../../signal.js';
import { median, quantile } from '../../statistics.js';
import { edgesOf } from '../measure/edges.js';
import type { Evidence } from '../measure/evidence.js';
import type { PlayedNote } from '../measure/played-note.js';
import { endOf } from '../reference.js';
import type { Diagnosis, Fault } from './fault.js';

/** The means on either side of an edge are taken this far off it, and over about this long. */
const GUARD_SECONDS = 0.001;
const WINDOW_SECONDS = 0.002;
/** Past this, AC coupling has let the level back. */
const DEEPEST_SECONDS = 0.02;
const SHORTEST_REST = 0.008;
/** As a share of the tone's amplitude. A smaller step does not pop. */
const LEAST_STEP = 0.12;

/** The mean inside a note, `depth` further in, less the mean outside. `inward` is 1 at a start and −1 at an end. */
function stepAt(signal: Signal, seconds: number, inward: number, depth: number, pitchHz: number): number {
  const window = Math.ceil(WINDOW_SECONDS * pitchHz) / pitchHz;
  const meanAt = (distance: number): number => meanAround(signal, seconds + inward * distance, window);
  return meanAt(GUARD_SECONDS + window / 2 + depth) - meanAt(-GUARD_SECONDS - window / 2);
}

/** The steps at the notes' edges, as shares of the tone's amplitude, if they are more than hum could make. */
function findSteps(
  { capture, reference, played, response }: Evidence,
  depth: number,
): { spans: Span[]; share: number } | undefined {
  const edgeOf = (note: PlayedNote, inward: number, neighbour?: PlayedNote): { seconds: number; share: number }[] => {
    const seconds = inward > 0 ? note.startSeconds : note.endSeconds;
    const limit = inward > 0 ? (neighbour?.endSeconds ?? 0) : (neighbour?.startSeconds ?? secondsOf(capture));
    const pitchHz = note.shape.pitchHz(inward > 0 ? 0 : note.shape.seconds);
    if (inward * (seconds - limit) < SHORTEST_REST || pitchHz < 100 || lengthOf(note) < SHORTEST_REST) return [];
    const own = stepAt(
      reference.signal,
      inward > 0 ? note.expected.startSeconds : endOf(note.expected),
      inward,
      depth,
      pitchHz,
    );
    // A baseline's polarity is unknown, so only sizes can be compared.
    const [heard, allowed] = [
      stepAt(capture, seconds, inward, depth, pitchHz) / response(note.shape.pitchHz(0)),
      Math.abs(own),
    ];
    return [{ seconds, share: (Math.sign(heard) * Math.max(0, Math.abs(heard) - allowed)) / note.shape.peak }];
  };
  const edges = played.flatMap((note, i) => [...edgeOf(note, 1, played[i - 1]), ...edgeOf(note, -1, played[i + 1])]);
  const share = Math.abs(median(edges.map((edge) => edge.share)));
  // The same measure in mid-note, where there is no edge, shows what hum alone can do.
  const controls = played.slice(0, 8).flatMap(({ startSeconds, shape }) =>
    [0.4, 0.43, 0.47, 0.52, 0.58].map((part) => {
      const pitchHz = Math.max(100, shape.pitchHz(part * shape.seconds));
      return (
        Math.abs(stepAt(capture, startSeconds + part * shape.seconds, 1, depth, pitchHz)) /
        response(pitchHz) /
        shape.peak
      );
    }),
  );
  if (!(share > Math.max(LEAST_STEP, 1.5 * quantile(controls, 0.75)))) return undefined;
  const spans = edges
    .filter((edge) => Math.abs(edge.share) > LEAST_STEP)
    .map(({ seconds }) => ({ startSeconds: seconds - 0.003, endSeconds: seconds + 0.003 }));
  return { spans, share };
}

export const dcStep: Fault = {
  code: 'dc-step',
  needsClean: true,
  find(evidence): Diagnosis | undefined {
    const { reference, played } = evidence;
    // A board that sends nothing in a rest rightly holds wherever a note with no decay stops.
    const holdsOffCentre =
      reference.program?.chip.sendsEveryTick === false &&
      played.some(
        ({ shape }) =>
          shape.ramps.decaySeconds < 0.003 || shape.blocks[shape.blocks.length - 1].amplitude > shape.peak / 2,
      );
    if (holdsOffCentre) return undefined;
    const abrupt = findSteps(evidence, 0);
    // An envelope that multiplies the offset too moves the level over its whole ramp.
    const ramp = (): number =>
      Math.min(DEEPEST_SECONDS, median(played.map((note) => edgesOf(evidence)(note).attack.seconds)));
    const found = abrupt ?? (played.length > 0 ? findSteps(evidence, ramp()) : undefined);
    if (!found) return undefined;
    const { spans, share } = found;
    return {
      spans,
      message: `the output leaves midscale between notes, so it pops: at each edge it ${abrupt ? 'steps' : 'moves'} by ${Math.round(100 * share)}% of the tone's amplitude or more. Send code 2048, not 0, in silence and when idle, and add the 2048 after the envelope has scaled the sine.`,
    };
  },
};
