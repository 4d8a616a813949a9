import { measureLevels } from '../analysis/levels.js';
import { mixSignals, type Signal } from '../signal.js';
import { cheapest } from '../statistics.js';
import type { SpiLog } from '../synth/mcp4822.js';
import type { Reference } from './reference.js';
import { checkSound, withDefaults } from './sound.js';
import type { CheckResult, Tolerances } from './verdict.js';
import { checkWords } from './words.js';

export interface Capture {
  channels: Signal[];
  /** The channel that holds the song, from 0, if the user has said. */
  channel?: number | 'mix';
  spi?: SpiLog;
  /** Whether a second channel is a probe on the DAC's envelope output. */
  hasEnvelopeProbe?: boolean;
}

/** A verdict, the signal that it is about, and how many notes were heard before or after the song. */
type Judgement = CheckResult & { signal: Signal; uncheckedNotes?: number };

const MOST_CHANNELS_TRIED = 8;

/** Judges a capture of any kind. */
export function checkCapture(capture: Capture, reference: Reference, given: Partial<Tolerances>): Judgement {
  const tolerances = withDefaults(given, reference);
  const { channels, channel, spi } = capture;
  if (spi && reference.program) {
    const signal = channels[reference.program.audioChannel];
    const result = checkWords(spi, reference.program, tolerances);
    const [wrongWord] = result.findings;
    // The first wrong word says where. The sound of the whole log often says why.
    const [cause] =
      wrongWord?.code === 'dac-word' ? checkSound(signal, reference, { ...tolerances, anyGaps: true }).findings : [];
    return { ...result, findings: cause && cause.code !== 'mismatch' ? [wrongWord, cause] : result.findings, signal };
  }

  const judge = (signal: Signal): Judgement => {
    const other =
      capture.hasEnvelopeProbe && channels.length === 2 ? channels[1 - channels.indexOf(signal)] : undefined;
    // A probe that shows a tone is on the audio too, perhaps after a filter.
    const isProbe = other && (toneShare(other) < toneShare(signal) / 2 || isFlat(other, signal));
    const probe = isProbe ? other : undefined;
    return { ...checkSound(signal, reference, tolerances, probe), signal };
  };
  if (channel !== undefined) return judge(channel === 'mix' ? mixSignals(channels) : channels[channel]);

  // The song may be on any one channel, with silence, its inverse or another sound on the rest.
  const results: Judgement[] = [];
  for (const signal of channels.slice(0, MOST_CHANNELS_TRIED)) {
    const result = judge(signal);
    if (result.verdict === 'pass' && results.every(isUnrelated)) return result;
    results.push(result);
  }
  // A second channel that passes cannot excuse a fault on the first, unless that fault is the recorder's own.
  const passed = results.find((result) => result.verdict === 'pass');
  if (
    passed &&
    results.every((result) => result === passed || isUnrelated(result) || result.findings[0]?.code === 'clipping')
  )
    return passed;
  return cheapest(results, (result) =>
    result.verdict === 'pass' ? 3 : Number(isUnrelated(result)) + Number(result.findings[0].code === 'no-signal'),
  );
}

function isUnrelated({ findings }: CheckResult): boolean {
  return ['no-signal', 'mismatch'].includes(findings[0]?.code);
}

/**
 * The power of a signal's changes over a quarter of a millisecond, beside its own: near 0 for an envelope, and
 * large for a tone.
 */
function toneShare(signal: Signal): number {
  const lag = Math.max(1, Math.round(signal.rate / 4000));
  const read = (start: number, end: number): Float32Array => {
    const samples = signal.read(start, end + lag);
    return samples.subarray(lag).map((value, i) => value - samples[i]);
  };
  return (
    measureLevels({ ...signal, length: Math.max(0, signal.length - lag), read }).variance /
    measureLevels(signal).variance
  );
}

function isFlat(probe: Signal, audio: Signal): boolean {
  return measureLevels(probe).variance < 1e-3 * measureLevels(audio).variance;
}
