import { measureSpectrum } from '../../analysis/spectrum.js';
import type { Warn } from '../../errors.js';
import { describeQuality, spectrumFigure } from '../../figure/spectrum.js';
import { lengthOf } from '../../pitch-track.js';
import { secondsOf } from '../../signal.js';
import { cheapest, quantile } from '../../statistics.js';
import { cents, formatHz, powerToDb, roundTo, significant } from '../../units.js';
import { labelOf, runEach } from '../batch.js';
import type { Command, Outcome, PerInput, Target } from '../command.js';
import { writeFigure } from '../figure-file.js';
import { notesIn } from '../heard-notes.js';
import { decibels, type Values } from '../options.js';
import { writeWhole } from '../safe-write.js';
import { type Selection, select, selectRange } from '../selection.js';
import {
  FIGURE_FORMATS,
  FREQUENCY_OPTIONS,
  formatOption,
  OUTPUT_OPTIONS,
  PAGE_OPTIONS,
  SOURCE_OPTIONS,
} from '../shared-options.js';
import { openSource, type Source } from '../sources.js';

const formats = { ...FIGURE_FORMATS, csv: '.csv' };
const options = {
  ...OUTPUT_OPTIONS,
  ...formatOption(formats),
  ...SOURCE_OPTIONS,
  ...FREQUENCY_OPTIONS,
  dbRange: decibels('How far under the fundamental the axis reaches'),
  ...PAGE_OPTIONS,
};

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

export const perInput: PerInput<Values<typeof options>> = {
  takes: 'both',
  formats,
  writesByDefault: true,
  async work({ input, target, options: given }, warn): Promise<Outcome> {
    const source = await openSource(input, given, warn);
    const { signal, startSeconds } = sustainOf(
      source,
      select(source, given, warn),
      'from' in given || 'to' in given,
      warn,
    );
    const endSeconds = startSeconds + secondsOf(signal);
    const spectrum = measureSpectrum(signal);
    if (spectrum.sinadDb < 0) warn('no one tone stands above the rest, so these figures describe noise.');
    const { fundamental, worstSpur, power, hzPerBin } = spectrum;
    if (target?.format === 'csv') {
      const row = (value: number, bin: number): string =>
        `${significant(bin * hzPerBin, 9)},${roundTo(powerToDb(value / fundamental.amplitude ** 2 + 1e-30), 2)}\n`;
      await writeWhole(target.path, ['frequency_hz,level_dbc\n', ...Array.from(power, row)]);
    } else
      await writeFigure(spectrumFigure(source.name, spectrum, [startSeconds, endSeconds], given), target as Target);

    const json = {
      start_s: roundTo(startSeconds, 6),
      end_s: roundTo(endSeconds, 6),
      fundamental_hz: roundTo(fundamental.hz, 2),
      amplitude: significant(fundamental.amplitude, 5),
      sfdr_db: roundTo(spectrum.sfdrDb, 2),
      thd_db: roundTo(spectrum.thdDb, 2),
      sinad_db: roundTo(spectrum.sinadDb, 2),
      enob: roundTo(spectrum.enobBits, 3),
      spur_hz: roundTo(worstSpur.hz, 1),
      harmonics: spectrum.harmonics.map(({ order, hz, dbc }) => ({ order, hz: roundTo(hz, 1), dbc: roundTo(dbc, 2) })),
    };
    return {
      json,
      text: `${labelOf(input)}: ${formatHz(fundamental.hz)}, ${describeQuality(spectrum)}; worst spur at ${formatHz(worstSpur.hz)}\n`,
    };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['examples/steady-tone.yaml', "The sine table's spurs"],
    ['capture.wav --from 1.2 --to 1.6 --json', 'The figures of one stretch of a capture'],
  ],
  run: (inputs, given) => runEach('spectrum', perInput, inputs, given),
};
