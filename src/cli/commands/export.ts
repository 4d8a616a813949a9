import { InputError } from '../../errors.js';
import { writeHeader } from '../../export/header.js';
import { programOf } from '../../synth/dds/board.js';
import { runEach } from '../batch.js';
import type { Command, Outcome, PerInput, Target } from '../command.js';
import { toggle, type Values } from '../options.js';
import { writeWhole } from '../safe-write.js';
import { OUTPUT_OPTIONS, SONG_OPTIONS } from '../shared-options.js';
import { nameOf, openSong } from '../sources.js';

const options = {
  ...OUTPUT_OPTIONS,
  tables: toggle('Precompute the increments, so that the ISR needs no floating point'),
  ...SONG_OPTIONS,
};

export const perInput: PerInput<Values<typeof options>> = {
  takes: 'songs',
  formats: { c: '.h' },
  writesByDefault: true,
  async work({ input, target, options: given }, warn): Promise<Outcome> {
    const performance = await openSong(input, given, warn);
    const program = programOf(performance);
    if (!program)
      throw new InputError(`export writes firmware for pic32 and rp2040, and does not apply to ${performance.board}.`);
    const { text, ticks, flashBytes } = writeHeader(program, nameOf(input), given.tables ?? false, warn);
    await writeWhole((target as Target).path, [text]);
    return {
      json: { board: performance.board, ticks, flash_bytes: flashBytes },
      remark: `${ticks} ticks on ${performance.board}, ${flashBytes} bytes (${(flashBytes / 1024).toFixed(1)} KB) of flash for data`,
    };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['song.yaml -o song.h', 'A header with the formulas in it'],
    ['cardinal --board rp2040 --tables', 'No floating point in the ISR'],
  ],
  run: (inputs, given) => runEach('export', perInput, inputs, given),
};
