import { measureSpectrum, type Spectrum } from '../analysis/spectrum.js';
import type { Warn } from '../errors.js';
import type { SpectrogramStyle } from '../figure/plots/spectrogram.js';
import { spectrumFigure } from '../figure/plots/spectrum.js';
import type { Scene } from '../figure/scene.js';
import type { Content } from '../formats/recording.js';
import { lengthOf } from '../pitch-track.js';
import { secondsOf } from '../signal.js';
import { notesIn } from '../source/notes.js';
import { type Selection, type SelectionSettings, select, selectRange } from '../source/selection.js';
import type { Source } from '../source/source.js';
import { cheapest, quantile } from '../statistics.js';
import { cents, powerToDb, roundTo, significant } from '../units.js';

export interface SpectrumSettings extends SelectionSettings, SpectrogramStyle {}

export interface MeasuredSpectrum {
  spectrum: Spectrum;
  /** The stretch that was measured. */
  startSeconds: number;
  endSeconds: number;
  scene(): Scene;
  csv(): Content;
}

const STEADY_CENTS = 20;
/** Keeps the corner of a ramp out of the measurement. */
const CORNER_SECONDS = 0.002;

/** The sustain of the longest note, preferring a steady one. Ramps and silence would count as noise. */
function sustainOf(source: Source, selection: Selection, isAsked: boolean, warn: Warn): Selection {
  const notes = notesIn(source, selection).map((note) => ({
    ...note,
    drift: cents(quantile(note.pitchHz, 0.9), quantile(note.pitchHz, 0.1)),
  }));
  const note = cheapest(notes, (each) => -lengthOf(each) * (each.drift < STEADY_CENTS ? 10 : 1));
  if (note?.drift >= STEADY_CENTS)
    warn(
      `the pitch moves by ${Math.round(note.drift)} cents. SFDR, THD, SINAD and ENOB mean little unless the tone is steady.`,
    );
  if (!note || isAsked || lengthOf(note) - note.attackSeconds - note.decaySeconds < 4 * CORNER_SECONDS)
    return selection;
  return selectRange(selection.whole, {
    from: note.startSeconds + note.attackSeconds + CORNER_SECONDS,
    to: note.endSeconds - note.decaySeconds - CORNER_SECONDS,
  });
}

function spectrumCsv({ fundamental, power, hzPerBin }: Spectrum): Content {
  const row = (value: number, bin: number): string =>
    `${significant(bin * hzPerBin, 9)},${roundTo(powerToDb(value / fundamental.amplitude ** 2 + 1e-30), 2)}\n`;
  return ['frequency_hz,level_dbc\n', ...Array.from(power, row)];
}

/** The spectrum of the range that is asked for, or else of the source's best steady tone. */
export function spectrumJob(source: Source, settings: SpectrumSettings, warn: Warn): MeasuredSpectrum {
  const isAsked = (source.range ?? settings.from ?? settings.to) !== undefined;
  const { signal, startSeconds } = sustainOf(source, select(source, settings, warn), isAsked, warn);
  const endSeconds = startSeconds + secondsOf(signal);
  const spectrum = measureSpectrum(signal);
  if (spectrum.sinadDb < 0) warn('no one tone stands above the rest, so these figures describe noise.');
  return {
    spectrum,
    startSeconds,
    endSeconds,
    scene: () => spectrumFigure(source.name, spectrum, [startSeconds, endSeconds], settings),
    csv: () => spectrumCsv(spectrum),
  };
}
