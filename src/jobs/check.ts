import { findSongBand } from '../analysis/carrier.js';
import { lowPassed } from '../analysis/low-pass.js';
import { alternativesTo } from '../check/alternatives.js';
import { baselineReference } from '../check/baseline.js';
import { withBoard } from '../check/board.js';
import { checkCapture } from '../check/capture.js';
import type { KnownNote } from '../check/demonstration/heard.js';
import { labReference } from '../check/lab.js';
import { type Alternative, checkable, modelReference, type Reference } from '../check/reference.js';
import { withDefaults } from '../check/sound.js';
import type { CheckResult, Tolerances } from '../check/verdict.js';
import { cueContours } from '../compare/known-notes.js';
import type { Warn } from '../errors.js';
import type { PageSettings } from '../figure/plots/page.js';
import { memoized } from '../memo.js';
import { shiftContour } from '../pitch-track.js';
import { type Signal, secondsOf } from '../signal.js';
import type { Song } from '../song/song.js';
import { warnIfTooSlow } from '../source/notes.js';
import { channelIndex, type SelectionSettings, select, selectRange } from '../source/selection.js';
import { captionOf, type SongSettings, type Source, wholeSong } from '../source/source.js';
import { largest } from '../statistics.js';
import { DEFAULT_SEED } from '../synth/boards/index.js';
import { counted } from '../units.js';
import { arranged, subjectOf } from './check-figure.js';
import type { Drawing } from './lanes.js';

export interface CheckSettings extends SelectionSettings, Partial<Tolerances> {
  /** False where a two-channel scope's other probe is not on the envelope. */
  envelopeChannel?: boolean;
}

export interface NamedReference {
  name: string;
  reference: Reference;
}

export interface Checking {
  /** Its times are the capture's own. */
  result: CheckResult;
  /** The model above the capture, with each finding marked. A plain check never loads the figures. */
  draw(page: PageSettings): Promise<Drawing>;
}

/** The channels of one recording share its carrier, so the first that shows it speaks for all. */
function withoutCarrier(channels: Signal[], songHz: number, warn: Warn): { channels: Signal[]; passHz?: number } {
  for (const signal of channels) {
    const passHz = findSongBand(signal, songHz, warn);
    if (passHz) return { channels: channels.map((each) => lowPassed(each, passHz)), passHz };
  }
  return { channels };
}

/** What captures are checked against: a song, or a recording that is known to be good. */
export function referenceOf(
  source: Source,
  { channel, seed = DEFAULT_SEED }: SelectionSettings & SongSettings,
  warn: Warn,
): NamedReference {
  const { name, performance, song, channels } = source;
  if (performance) {
    const model = modelReference(checkable(performance));
    const [toSounds, toWords] = [false, true].map((hasWords) =>
      memoized((played: Song) => [...alternativesTo(played, seed, hasWords)]),
    );
    return {
      name: wholeSong(source).name,
      reference: {
        ...model,
        // Nobody presses a real board's keys at the times that a program's were pressed.
        tolerances: song ? model.tolerances : { anyGaps: true },
        alternatives: song && ((hasWords): Alternative[] => (hasWords ? toWords : toSounds)(song)),
      },
    };
  }
  const { signal } = select(source, { channel: channels.length > 1 ? channel : undefined }, warn);
  const inBand = withoutCarrier([signal], 0, (message) => warn(`${name}: ${message}`));
  const take = { signal: inBand.channels[0], passHz: inBand.passHz, isLossy: source.isLossy };
  return { name, reference: baselineReference(take) };
}

export function labRules(): NamedReference {
  return { name: "the lab's rules", reference: labReference() };
}

function wordsInRange({ spi }: Source, from: number, to: number): Source['spi'] {
  const isIn = (_: number, i: number): boolean => Boolean(spi && spi.seconds[i] >= from - 1e-9 && spi.seconds[i] < to);
  return (
    spi && { ...spi, words: spi.words.filter(isIn), seconds: spi.seconds.filter(isIn).map((seconds) => seconds - from) }
  );
}

/** Adds the criteria that match a program's notes to what was done to it. */
type Matcher = (sound: CheckResult, notes: KnownNote[]) => CheckResult;

/** Passes or fails a capture, and names the fault. */
export function checkJob(
  source: Source,
  against: NamedReference,
  settings: CheckSettings,
  warn: Warn,
  match?: Matcher,
): Checking {
  const { reference } = against;
  const selections = source.channels.map((channel) => selectRange(channel, source.range ?? settings));
  const [{ startSeconds, signal: first }] = selections;
  const contours = cueContours(reference.cues);
  warnIfTooSlow(first.rate, contours, warn);
  const songHz = largest([...new Set(contours.map(({ pitchHz }) => pitchHz))].map(largest));
  const isExact = Boolean(source.performance) && !source.song;
  const channels = selections.map(({ signal }) => signal);
  const capture = {
    ...(source.spi || source.performance ? { channels } : withoutCarrier(channels, songHz, warn)),
    channel: channelIndex(source, settings.channel),
    spi: wordsInRange(source, startSeconds, startSeconds + secondsOf(first)),
    hasEnvelopeProbe: source.kind === 'scope' && settings.envelopeChannel !== false,
    isLossy: source.isLossy,
    isExact,
    tickRate: source.performance?.rate,
  };
  const { signal, measured, ...found } = checkCapture(capture, reference, settings);
  const placed = new Set(measured?.played.map(({ sound }) => sound));
  const uncheckedNotes = measured?.sounds.filter((sound) => !sound.isFaint && !placed.has(sound)).length;
  const arrangement = found.heard && withDefaults(settings, reference).anyOrder ? measured?.played : undefined;
  if (found.verdict === 'pass' && uncheckedNotes)
    warn(
      `${counted(uncheckedNotes, 'note')} before or after the song went unchecked. Choose that part with --from and --to.`,
    );
  const heard = {
    ...found,
    offsetSeconds: found.offsetSeconds === undefined ? undefined : found.offsetSeconds + startSeconds,
    findings: found.findings.map((finding) => ({
      ...finding,
      spans: finding.spans.map((span) => shiftContour(span, startSeconds)),
    })),
  };
  const { clockPpm, pitchCents } = withDefaults(settings, reference);
  const notes = (measured?.played ?? []).map(({ shape, sound, pitchError }) => ({
    name: shape.name,
    startSeconds: sound.startSeconds + startSeconds,
    endSeconds: sound.endSeconds + startSeconds,
    isInTune: pitchError.least <= pitchCents,
  }));
  const result = withBoard(match?.(heard, notes) ?? heard, source, clockPpm);
  const shown = {
    name: source.name,
    caption: captionOf(source),
    signal,
    startSeconds,
    performance: source.performance,
  };
  return {
    result,
    draw: async (page) =>
      (await import('./lanes.js')).drawLanes(
        subjectOf(
          result,
          arrangement ? { ...against, reference: arranged(reference, arrangement) } : against,
          shown,
          measured?.sounds,
        ),
        page,
      ),
  };
}
