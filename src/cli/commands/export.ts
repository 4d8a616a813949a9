import { exportJob } from '../../jobs/export.js';
import { runEach } from '../batch/batch.js';
import type { Command, Outcome, PerInput } from '../command.js';
import { songNamed } from '../files/sources.js';
import { text, toggle, type Values } from '../flags/options.js';
import { OUTPUT_OPTIONS, SONG_OPTIONS } from '../flags/shared-options.js';

const options = {
  ...OUTPUT_OPTIONS,
  tables: toggle('Precompute the increments, so that the ISR needs no floating point'),
  prefix: text('NAME', 'What the names in the header start with (default birdsong)'),
  ...SONG_OPTIONS,
};

export const perInput: PerInput<Values<typeof options>> = {
  takes: 'songs',
  formats: { c: '.h' },
  writesByDefault: true,
  async work({ input, options: given }, warn): Promise<Outcome> {
    const song = await songNamed(input, given, warn);
    const { text: header, ticks, flashBytes } = exportJob(song, given, warn);
    const { board } = song.performance;
    return {
      content: [header],
      json: { board, ticks, flash_bytes: flashBytes },
      remark: `${ticks} ticks on ${board}, ${flashBytes} bytes (${(flashBytes / 1024).toFixed(1)} KB) of flash for data`,
    };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['song.yaml -o song.h', 'A header with the formulas in it'],
    ['cardinal --board rp2040 --tables', 'No floating point in the ISR'],
    ['wren.yaml --prefix wren', 'A second song for one program: wren_start() and wren_tick()'],
  ],
  run: (inputs, given) => runEach('export', perInput, inputs, given),
};
