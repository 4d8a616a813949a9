import { findNotes } from '../analysis/notes.js';
import { cueContours } from '../compare/bouts.js';
import { checkCapture } from '../compare/check/capture.js';
import { checkable, modelReference, type Reference, recordingReference } from '../compare/check/reference.js';
import type { CheckResult } from '../compare/check/verdict.js';
import type { Warn } from '../errors.js';
import type { ComparisonSubject } from '../figure/comparison.js';
import { shiftContour } from '../pitch-track.js';
import { type Signal, secondsOf } from '../signal.js';
import { largest, smallest } from '../statistics.js';
import { counted } from '../units.js';
import { labelOf } from './batch.js';
import { about } from './failures.js';
import { warnIfTooSlow } from './heard-notes.js';
import { channelIndex, select, selectRange } from './selection.js';
import type { SourceValues } from './shared-options.js';
import { openSource, type Source } from './sources.js';

export interface CheckValues extends SourceValues {
  against?: string;
  anyGaps?: boolean;
  envelopeChannel?: boolean;
  clockPpm?: number;
  pitchCents?: number;
  timeMs?: number;
  envelopePercent?: number;
}

/** A verdict with its times in the capture's own terms, and what is needed to draw it. */
export interface Checked extends CheckResult {
  subject(): ComparisonSubject;
}

export async function openReference(given: CheckValues, warn: Warn): Promise<{ name: string; reference: Reference }> {
  const against = given.against as string;
  return about(`--against ${labelOf(against)}`, async () => {
    const source = await openSource(against, given, (message) => warn(`--against ${labelOf(against)}: ${message}`));
    const { name, performance, channels } = source;
    if (!performance)
      return {
        name,
        reference: recordingReference(
          select(source, { channel: channels.length > 1 ? given.channel : undefined }, warn).signal,
        ),
      };
    return { name, reference: modelReference(checkable(performance)) };
  });
}

function wordsInRange({ spi }: Source, from: number, to: number): Source['spi'] {
  const isIn = (_: number, i: number): boolean => Boolean(spi && spi.seconds[i] >= from - 1e-9 && spi.seconds[i] < to);
  return (
    spi && { ...spi, words: spi.words.filter(isIn), seconds: spi.seconds.filter(isIn).map((seconds) => seconds - from) }
  );
}

export async function checkInput(input: string, given: CheckValues, warn: Warn): Promise<Checked> {
  const { name, reference } = await openReference(given, warn);
  const source = await openSource(input, given, warn, reference.isRecording ? undefined : reference.signal.rate);
  const selections = source.channels.map((channel) => selectRange(channel, given));
  const [{ startSeconds, signal: first }] = selections;
  warnIfTooSlow(first.rate, cueContours(reference.cues), warn);
  const capture = {
    channels: selections.map(({ signal }) => signal),
    channel: channelIndex(source, given.channel),
    spi: wordsInRange(source, startSeconds, startSeconds + secondsOf(first)),
    hasEnvelopeProbe: source.kind === 'scope' && given.envelopeChannel !== false,
  };
  const { anyGaps, clockPpm, pitchCents, timeMs, envelopePercent } = given;
  const tolerances = {
    anyGaps,
    clockPpm,
    pitchCents,
    timeSeconds: timeMs && timeMs / 1000,
    envelope: envelopePercent && envelopePercent / 100,
  };
  const { signal, uncheckedNotes, ...found } = checkCapture(capture, reference, tolerances);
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
  return {
    ...result,
    subject: () => subjectOf(result, { name, reference }, { name: source.name, signal, startSeconds }),
  };
}

/** The model above the capture, moved to where the song was found. */
function subjectOf(
  result: CheckResult,
  model: { name: string; reference: Reference },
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
