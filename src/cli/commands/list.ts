import { InputError } from '../../errors.js';
import { listJob } from '../../jobs/list.js';
import { type Command, EXIT } from '../command.js';
import { text } from '../flags/options.js';
import { REPORT_OPTIONS } from '../flags/shared-options.js';
import { print, printJson } from '../terminal.js';

const options = { board: text('NAME', "Show this board's songs and notes alone"), ...REPORT_OPTIONS };

export const command: Command<typeof options> = {
  options,
  examples: [
    ['', 'Everything that is built in'],
    ['--board rp2040', "That board's own formulas"],
  ],
  async run(inputs, { board, json }): Promise<number> {
    if (inputs.length > 0) throw new InputError('list takes no input. To see one board, use --board.');
    const listing = listJob(board);
    const boards = listing.boards.map(({ name, summary, songs, notes }) => ({
      name,
      summary,
      songs: Object.fromEntries(songs),
      notes: Object.fromEntries(notes),
    }));
    if (json) printJson({ boards, tracks: listing.tracks });
    else print(listing.text);
    return EXIT.success;
  },
};
