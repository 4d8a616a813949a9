import { findNotes } from '../analysis/notes/find-notes.js';
import { checkCapture } from '../check/capture.js';
import { checkable, modelReference, type Reference, recordingReference } from '../check/reference.js';
import type { CheckResult, Tolerances } from '../check/verdict.js';
import { cueContours } from '../compare/known-notes.js';
import type { Warn } from '../errors.js';
import type { ComparisonSubject } from '../figure/plots/comparison.js';
import type { PageSettings } from '../figure/plots/page.js';
import { shiftContour } from '../pitch-track.js';
import { type Signal, secondsOf } from '../signal.js';
import { warnIfTooSlow } from '../source/notes.js';
import { channelIndex, type SelectionSettings, select, selectRange } from '../source/selection.js';
import { type Source, wholeSong } from '../source/source.js';
import { largest, smallest } from '../statistics.js';
import { counted } from '../units.js';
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

/** What captures are checked against: a DDS song, or a recording that is known to be good. */
export function referenceOf(source: Source, { channel }: SelectionSettings, warn: Warn): NamedReference {
  const { name, performance, channels } = source;
  if (performance) return { name: wholeSong(source).name, reference: modelReference(checkable(performance)) };
  const { signal } = select(source, { channel: channels.length > 1 ? channel : undefined }, warn);
  return { name, reference: recordingReference(signal) };
}

function wordsInRange({ spi }: Source, from: number, to: number): Source['spi'] {
  const isIn = (_: number, i: number): boolean => Boolean(spi && spi.seconds[i] >= from - 1e-9 && spi.seconds[i] < to);
  return (
    spi && { ...spi, words: spi.words.filter(isIn), seconds: spi.seconds.filter(isIn).map((seconds) => seconds - from) }
  );
}

/** Passes or fails a capture, and names the fault. */
export function checkJob(source: Source, against: NamedReference, settings: CheckSettings, warn: Warn): Checking {
  const { reference } = against;
  const selections = source.channels.map((channel) => selectRange(channel, source.range ?? settings));
  const [{ startSeconds, signal: first }] = selections;
  warnIfTooSlow(first.rate, cueContours(reference.cues), warn);
  const capture = {
    channels: selections.map(({ signal }) => signal),
    channel: channelIndex(source, settings.channel),
    spi: wordsInRange(source, startSeconds, startSeconds + secondsOf(first)),
    hasEnvelopeProbe: source.kind === 'scope' && settings.envelopeChannel !== false,
  };
  const { signal, uncheckedNotes, ...found } = checkCapture(capture, reference, settings);
  if (found.verdict === 'pass' && uncheckedNotes)
    warn(
      `${counted(uncheckedNotes, 'note')} before or after the song went unchecked. Choose that part with --from and --to.`,
    );
  if (found.verdict === 'fail' && source.isLossy)
    warn('lossy compression bends the envelope and the phase, and may be the cause. Record a WAV or a FLAC.');
  const result = {
    ...found,
    offsetSeconds: found.offsetSeconds === undefined ? undefined : found.offsetSeconds + startSeconds,
    findings: found.findings.map((finding) => ({
      ...finding,
      spans: finding.spans.map((span) => shiftContour(span, startSeconds)),
    })),
  };
  const shown = { name: source.name, signal, startSeconds };
  return {
    result,
    draw: async (page) => (await import('./lanes.js')).drawLanes(subjectOf(result, against, shown), page),
  };
}

/** The model above the capture, moved to where the song was found. */
function subjectOf(
  result: CheckResult,
  model: NamedReference,
  capture: { name: string; signal: Signal; startSeconds: number },
): ComparisonSubject {
  const { reference } = model;
  const { offsetSeconds = capture.startSeconds, findings, verdict } = result;
  const modelStart = offsetSeconds - (reference.isRecording ? reference.cues[0].startSeconds : 0);
  const expected = cueContours(reference.cues).map((note) => shiftContour(note, modelStart));
  const heard = findNotes(capture.signal).map((note) => shiftContour(note, capture.startSeconds));
  const whole = { startSeconds: capture.startSeconds, endSeconds: capture.startSeconds + secondsOf(capture.signal) };
  const songEnd = largest(expected.map((note) => note.endSeconds));
  const nearby = heard.filter(
    (note) => note.startSeconds > offsetSeconds && note.startSeconds < songEnd + 2 * (songEnd - offsetSeconds),
  );
  const spans = [
    ...expected,
    ...nearby,
    ...findings.flatMap((finding) => finding.spans),
    ...(result.offsetSeconds === undefined ? [whole] : []),
  ];
  const [from, to] = [smallest(spans.map((span) => span.startSeconds)), largest(spans.map((span) => span.endSeconds))];
  return {
    title: `${verdict.toUpperCase()}: ${capture.name} against ${model.name}`,
    lanes: [
      {
        label: model.name,
        remark: reference.isRecording ? 'baseline' : 'model',
        signal: reference.signal,
        startSeconds: modelStart,
        notes: expected,
      },
      {
        label: capture.name,
        remark: 'capture',
        signal: capture.signal,
        startSeconds: capture.startSeconds,
        notes: heard,
      },
    ],
    seconds: [from - 0.04 * (to - from), to + 0.04 * (to - from)],
    timeName: 'Time in the capture',
    findings,
  };
}
