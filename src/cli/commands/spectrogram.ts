import {
  densityFrames,
  frameSeconds,
  planSpectrogram,
  poolColumns,
  type SpectrogramPlan,
} from '../../analysis/spectrogram.js';
import { InputError, type Warn } from '../../errors.js';
import { type SpectrogramSubject, spectrogramFigure } from '../../figure/spectrogram.js';
import { secondsOf } from '../../signal.js';
import { roundTo, significant } from '../../units.js';
import { runEach } from '../batch.js';
import type { Command, Job, Outcome, PerInput, Target } from '../command.js';
import { writeFigure } from '../figure-file.js';
import { statOf } from '../inputs.js';
import { choice, text, toggle, type Values } from '../options.js';
import { writeWhole } from '../safe-write.js';
import { type Selection, select } from '../selection.js';
import { FIGURE_FORMATS, formatOption, OUTPUT_OPTIONS, SOURCE_OPTIONS } from '../shared-options.js';
import { openSource, type Source } from '../sources.js';
import { startThreads } from '../threads.js';
import { SPECTROGRAM_OPTIONS, styleOf } from '../window-options.js';
import type { ColumnsTask } from '../worker.js';

const formats = { ...FIGURE_FORMATS, csv: '.csv' };
const options = {
  ...OUTPUT_OPTIONS,
  ...formatOption(formats),
  ...SOURCE_OPTIONS,
  pitch: toggle('Draw the measured pitch'),
  overlay: text('SONG', "Draw this song's own contour where the song is found"),
  trim: toggle('Crop to the notes'),
  preset: choice(['scipy'], "Another tool's default analysis"),
  ...SPECTROGRAM_OPTIONS,
};
type Given = Values<typeof options>;

/** A thread pays for itself after about this many samples. Each also costs some 30 MB. */
const SAMPLES_PER_THREAD = 20e6;
const MOST_THREADS = 3;

function* matrixCsv(
  { signal, startSeconds }: Selection,
  plan: SpectrogramPlan,
  { fmin = 0, fmax = Infinity }: Given,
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

/** Shares a long file's columns between threads. Each opens the file for itself. */
function threadedPool(
  { input, options: given, threads }: Job<Given>,
  source: Source,
  { signal, startSeconds }: Selection,
): SpectrogramSubject['pool'] {
  const parts = Math.min(threads, MOST_THREADS, Math.floor(signal.length / SAMPLES_PER_THREAD));
  if (parts < 2 || !source.isStreamed || !statOf(input)?.isFile()) return undefined;
  return async (plan, columns) => {
    const rangeOf = (part: number): ColumnsTask['range'] => ({
      columns,
      from: Math.round((columns * part) / parts),
      to: Math.round((columns * (part + 1)) / parts),
    });
    const selected = { ...given, from: startSeconds, to: startSeconds + secondsOf(signal) };
    const pool = await startThreads(parts);
    try {
      const pieces = await Promise.all(
        Array.from({ length: parts }, (_, part) =>
          pool.run({ input, options: selected, plan, range: rangeOf(part) }, { name: 'columns' }),
        ),
      );
      const power = new Float32Array(columns * plan.bins);
      for (const [part, piece] of pieces.entries()) power.set(piece, rangeOf(part).from * plan.bins);
      return power;
    } catch {
      // An error loses its kind on the way between threads. Met again here, it is reported as any other is.
      return poolColumns(signal, plan, { columns, from: 0, to: columns });
    } finally {
      await pool.destroy();
    }
  };
}

async function overlaysOf(
  source: Source,
  selection: Selection,
  given: Given,
  warn: Warn,
): Promise<Pick<SpectrogramSubject, 'measured' | 'model'>> {
  return {
    measured: given.pitch ? (await import('../heard-notes.js')).wholeNotesIn(source, selection) : undefined,
    model: given.overlay
      ? await (await import('../overlay.js')).modelOverlay(given.overlay, selection, given, warn)
      : undefined,
  };
}

export const perInput: PerInput<Given> = {
  takes: 'both',
  formats,
  writesByDefault: true,
  async work(job, warn): Promise<Outcome> {
    const { input, options: given } = job;
    const target = job.target as Target;
    const source = await openSource(input, given, warn);
    let selection = select(source, given, warn);
    if (given.trim) selection = (await import('../heard-notes.js')).trimmed(source, selection, warn);
    const { signal, startSeconds } = selection;
    if (target.format === 'csv') {
      await writeWhole(target.path, matrixCsv(selection, planSpectrogram(signal, styleOf(given)), given));
    } else {
      const subject = {
        name: source.name,
        signal,
        startSeconds,
        pool: threadedPool(job, source, selection),
        ...(await overlaysOf(source, selection, given, warn)),
      };
      await writeFigure(await spectrogramFigure(subject, styleOf(given)), target);
    }
    return {
      json: {
        rate: signal.rate,
        start_s: roundTo(startSeconds, 9),
        end_s: roundTo(startSeconds + secondsOf(signal), 9),
      },
    };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['cardinal --db-range 40', 'The clean view'],
    ['cardinal --db-range 100 -o floor.svg', 'The noise floor, as SVG'],
    ['capture.wav --trim --overlay cardinal', "A capture under the model's contour"],
    ['capture.wav --preset scipy -o matrix.csv', 'The numbers that SciPy would give'],
  ],
  run: (inputs, given) => runEach('spectrogram', perInput, inputs, given, [given.overlay]),
};
