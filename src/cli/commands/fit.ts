import { readFileSync } from 'node:fs';
import { findNotes } from '../../analysis/notes.js';
import { InputError } from '../../errors.js';
import { DEFAULT_FLOOR_DB, DEFAULT_TOLERANCE_CENTS, FITTED_MARK, fitSong } from '../../fit/fit.js';
import { shiftContour } from '../../pitch-track.js';
import { secondsOf } from '../../signal.js';
import { parseSongFile } from '../../song/song-file.js';
import { BOARDS, DEFAULT_SEED, perform } from '../../synth/boards/index.js';
import { samplePin } from '../../synth/sampling.js';
import { counted, roundTo } from '../../units.js';
import { runEach } from '../batch.js';
import type { Command, Outcome, PerInput, Target } from '../command.js';
import { notesIn } from '../heard-notes.js';
import { expandInputs, statOf } from '../inputs.js';
import { decibels, quantity, text, type Values } from '../options.js';
import { writeWhole } from '../safe-write.js';
import { select } from '../selection.js';
import { FIGURE_FORMATS, OUTPUT_OPTIONS, PAGE_OPTIONS, SOURCE_OPTIONS } from '../shared-options.js';
import { openSource } from '../sources.js';
import { outputGuard, targetAt } from '../targets.js';

const options = {
  ...OUTPUT_OPTIONS,
  tolerance: quantity(
    'CENTS',
    { '': 1, cents: 1 },
    { min: 1, max: 1200, example: '50' },
    `How far a formula may stray from the loud part of its note (default ${DEFAULT_TOLERANCE_CENTS})`,
  ),
  floor: decibels(`Leave out notes this far under the loudest (default ${DEFAULT_FLOOR_DB})`),
  figure: text('FILE', 'Draw the recording beside the fitted song'),
  ...SOURCE_OPTIONS,
  ...PAGE_OPTIONS,
};

export const perInput: PerInput<Values<typeof options>> = {
  takes: 'recordings',
  formats: { yaml: '.yaml' },
  writesByDefault: true,
  async work({ input, target, options: given }, warn): Promise<Outcome> {
    const { path } = target as Target;
    // Rendering song.yaml and fitting song.wav would otherwise replace the file that it all came from.
    if (!given.output && statOf(path)?.isFile() && !readFileSync(path, 'utf8').startsWith(FITTED_MARK)) {
      throw new InputError(`${path} is a song that fit did not write. Name the output with -o.`);
    }
    const source = await openSource(input, given, warn);
    const selection = select(source, given, warn);
    const { signal, startSeconds } = selection;
    const seconds = secondsOf(signal);
    const notes = notesIn(source, selection)
      .map((note) => shiftContour(note, -startSeconds))
      .filter((note) => note.startSeconds >= 0);
    const origin = `${source.name}, ${roundTo(startSeconds, 3)} to ${roundTo(startSeconds + seconds, 3)} s`;
    const fitted = fitSong(notes, seconds, {
      board: given.board,
      toleranceCents: given.tolerance,
      floorDb: given.floor,
      origin,
    });
    // Playing it shows that it is a song, before anything is written.
    const performance = perform(parseSongFile(fitted.text, BOARDS), DEFAULT_SEED, warn);
    await writeWhole(path, [fitted.text]);

    if (given.figure) {
      const [{ comparisonFigure }, { writeFigure }] = await Promise.all([
        import('../../figure/comparison.js'),
        import('../figure-file.js'),
      ]);
      const sound = samplePin(performance, performance.audio);
      const lanes = [
        { label: source.name, remark: 'recording', signal, startSeconds: 0, notes },
        {
          label: 'Fitted song',
          remark: `${performance.board} model`,
          signal: sound,
          startSeconds: 0,
          notes: findNotes(sound),
        },
      ];
      await writeFigure(
        comparisonFigure({ title: `Fit to ${origin}`, lanes, seconds: [0, seconds], timeName: 'Time' }, given),
        targetAt(given.figure, FIGURE_FORMATS),
      );
    }
    const { notesHeard, definitions, worstErrorCents } = fitted;
    return {
      json: {
        note_count: notesHeard,
        definitions,
        worst_error_cents: roundTo(worstErrorCents, 1),
        figure: given.figure,
      },
      remark: `${counted(notesHeard, 'note')} from ${counted(definitions, 'definition')}, within ${counted(Math.ceil(worstErrorCents), 'cent')}`,
    };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['bird.mp3 --from 2.4 --to 4.8 -o song.yaml', 'One song of a recording'],
    ['bird.mp3 --tolerance 100 --figure fit.png', 'Simpler formulas, and a figure to judge them by'],
  ],
  async run(inputs, given): Promise<number> {
    if (given.figure) {
      const files = await expandInputs(inputs, perInput.takes);
      if (files.length > 1)
        throw new InputError(`--figure names one file, but there are ${files.length} inputs. Fit them one at a time.`);
      [targetAt(given.figure, FIGURE_FORMATS).path, given.output].forEach(outputGuard(files));
    }
    return runEach('fit', perInput, inputs, given);
  },
};
