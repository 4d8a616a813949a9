import { envelopeFigure } from '../../figure/envelope.js';
import { type Signal, secondsOf } from '../../signal.js';
import { samplePin } from '../../synth/sampling.js';
import { runEach } from '../batch.js';
import type { Command, Outcome, PerInput, Target } from '../command.js';
import { writeFigure } from '../figure-file.js';
import { named, noteRecord, trimmed, wholeNotesIn } from '../heard-notes.js';
import { toggle, type Values } from '../options.js';
import { select, selectRange } from '../selection.js';
import { FIGURE_FORMATS, formatOption, OUTPUT_OPTIONS, PAGE_OPTIONS, SOURCE_OPTIONS } from '../shared-options.js';
import { openSource, type Source } from '../sources.js';

const options = {
  ...OUTPUT_OPTIONS,
  ...formatOption(FIGURE_FORMATS),
  ...SOURCE_OPTIONS,
  trim: toggle('Crop to the notes'),
  ...PAGE_OPTIONS,
};

/** In a longer view a note's stages are narrower than a pixel. */
const LONGEST_MARKED_SECONDS = 30;

/** The envelope channel of a model, or the other channel of a log or a two-channel scope. */
function secondTrace(
  { performance, kind, channels, channelNames, spi }: Source,
  shown: Signal,
): { name: string; signal: Signal } | undefined {
  if (performance?.envelope?.toVolts) {
    const name = performance.envelope === performance.dac?.a ? 'DAC A' : 'DAC B';
    return { name, signal: performance.envelope.toVolts(samplePin(performance, performance.envelope)) };
  }
  const other = 1 - channels.indexOf(shown);
  const isUsed = kind === 'scope' || spi?.words.some((word) => word >> 15 === other);
  return isUsed && channels[other] && channelNames ? { name: channelNames[other], signal: channels[other] } : undefined;
}

export const perInput: PerInput<Values<typeof options>> = {
  takes: 'both',
  formats: FIGURE_FORMATS,
  writesByDefault: true,
  async work({ input, target, options: given }, warn): Promise<Outcome> {
    const source = await openSource(input, given, warn);
    const asked = select(source, given, warn);
    const selection = given.trim ? trimmed(source, asked, warn) : asked;
    const { startSeconds } = selection;
    const seconds = secondsOf(selection.signal);
    const notes = seconds <= LONGEST_MARKED_SECONDS ? named(wholeNotesIn(source, selection), source) : undefined;
    const other = secondTrace(source, selection.whole);
    const second = other && {
      ...other,
      signal: selectRange(other.signal, { from: startSeconds, to: startSeconds + seconds }).signal,
    };
    const signal = source.performance?.audio.toVolts?.(selection.signal) ?? selection.signal;
    await writeFigure(
      envelopeFigure({ name: source.name, signal, startSeconds, notes, second }, given),
      target as Target,
    );
    return { json: { notes: notes?.map(noteRecord) } };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['"swoop chirp" -o call.png', "One call's rise, sustain and fall"],
    ['capture.wav --trim', 'A capture, cropped to its notes'],
    ['chirp --from 60ms --to 62ms', "The DAC's single steps"],
  ],
  run: (inputs, given) => runEach('envelope', perInput, inputs, given),
};
