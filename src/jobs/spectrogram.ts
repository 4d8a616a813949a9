import { densityFrames, frameSeconds, planSpectrogram, type SpectrogramPlan } from '../analysis/spectrogram.js';
import { InputError, type Warn } from '../errors.js';
import { type SpectrogramStyle, type SpectrogramSubject, spectrogramFigure } from '../figure/plots/spectrogram.js';
import type { Scene } from '../figure/scene.js';
import type { Content } from '../formats/recording.js';
import { type Selection, type SelectionSettings, select } from '../source/selection.js';
import { originOf, type SongSource, type Source } from '../source/source.js';
import { significant } from '../units.js';

export interface SpectrogramJobSettings extends SelectionSettings, SpectrogramStyle {
  /** Draw the measured pitch. */
  pitch?: boolean;
  /** Crop to the notes. */
  trim?: boolean;
}

export interface Spectrogram {
  selection: Selection;
  /** `overlay` is a song whose own contour is drawn where it is found. `pool` lets a front share the work out. */
  scene(overlay?: SongSource, pool?: SpectrogramSubject['pool']): Promise<Scene>;
  csv(): Content;
}

function* matrixCsv(
  { signal, startSeconds }: Selection,
  plan: SpectrogramPlan,
  { fmin = 0, fmax = Infinity }: SpectrogramStyle,
): Generator<string> {
  const hzPerBin = plan.rate / plan.fftSize;
  const [first, end] = [Math.ceil(fmin / hzPerBin), Math.min(plan.bins, Math.floor(fmax / hzPerBin) + 1)];
  if (first >= end) throw new InputError('no frequency bin lies between --fmin and --fmax.');
  yield `time_s,${Array.from({ length: end - first }, (_, i) => significant((first + i) * hzPerBin, 12)).join(',')}\n`;
  let frame = 0;
  for (const density of densityFrames(signal, plan)) {
    yield `${significant(startSeconds + frameSeconds(plan, frame++), 12)},${Array.from(density.subarray(first, end), (value) => value.toExponential(6)).join(',')}\n`;
  }
}

/** A source's spectrogram, as a picture or as a matrix. The note finder is loaded only for a picture that needs it. */
export async function spectrogramJob(
  source: Source,
  settings: SpectrogramJobSettings,
  warn: Warn,
): Promise<Spectrogram> {
  const asked = select(source, settings, warn);
  const selection = settings.trim ? (await import('../source/notes.js')).trimmed(source, asked, warn) : asked;
  const { signal, startSeconds } = selection;
  return {
    selection,
    async scene(overlay, pool): Promise<Scene> {
      const measured = settings.pitch
        ? (await import('../source/notes.js')).wholeNotesIn(source, selection)
        : undefined;
      const model = overlay && (await import('./overlay.js')).modelOverlay(overlay, selection, warn);
      const shown = (settings.absolute && source.performance?.audio.toVolts?.(signal)) || signal;
      const subject = { name: source.name, origin: originOf(source), signal: shown, startSeconds, measured, model };
      return spectrogramFigure({ ...subject, pool: shown === signal ? pool : undefined }, settings, warn);
    },
    csv: () => matrixCsv(selection, planSpectrogram(signal, settings), settings),
  };
}
