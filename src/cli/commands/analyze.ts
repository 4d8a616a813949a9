import { measureLevels } from '../../analysis/levels.js';
import {
  audacityLabels,
  NOTES_CSV_HEADER,
  type NoteRecord,
  notesCsvRows,
  pitchTrackCsv,
  ravenSelections,
} from '../../formats/note-tables.js';
import { secondsOf } from '../../signal.js';
import { counted, formatHz, formatSeconds, roundTo, significant } from '../../units.js';
import { labelOf, runEach } from '../batch.js';
import type { Command, Outcome, PerInput } from '../command.js';
import { named, noteRecord, notesIn } from '../heard-notes.js';
import type { Values } from '../options.js';
import { type Content, writeWhole } from '../safe-write.js';
import { select } from '../selection.js';
import { formatOption, OUTPUT_OPTIONS, SOURCE_OPTIONS } from '../shared-options.js';
import { openSource } from '../sources.js';
import { formatTable } from '../terminal.js';

const formats = {
  text: '.txt',
  json: '.json',
  csv: '.csv',
  audacity: '.labels.txt',
  raven: '.selections.txt',
  track: '.track.csv',
};
const options = { ...OUTPUT_OPTIONS, ...formatOption(formats), ...SOURCE_OPTIONS };

function notesTable(notes: NoteRecord[]): string {
  const ms = (seconds: number): string => (1000 * seconds).toFixed(1);
  const header = [
    '#',
    'note',
    'start s',
    'length ms',
    'start Hz',
    'end Hz',
    'lowest',
    'highest',
    'attack ms',
    'decay ms',
    'level dB',
  ];
  const rows = notes.map((note, i) => [
    String(i + 1),
    note.name,
    note.start_s.toFixed(4),
    ms(note.length_s),
    ...[note.start_hz, note.end_hz, note.min_hz, note.max_hz].map((hz) => hz.toFixed(0)),
    ms(note.attack_s),
    ms(note.decay_s),
    note.level_db.toFixed(1),
  ]);
  return notes.length > 0 ? formatTable([header, ...rows]) : '';
}

export const perInput: PerInput<Values<typeof options>> = {
  takes: 'both',
  formats,
  writesByDefault: false,
  async work({ input, target, options: given }, warn): Promise<Outcome> {
    const source = await openSource(input, given, warn);
    const selection = select(source, given, warn);
    const { signal } = selection;
    const { peak, rms } = measureLevels(signal);
    const heard = named(notesIn(source, selection), source);
    const notes = heard.map(noteRecord);
    const json = {
      rate: significant(signal.rate, 10),
      channels: source.channels.length,
      channel_names: source.channelNames,
      samples: signal.length,
      duration_s: roundTo(secondsOf(signal), 12),
      unit: signal.unit,
      peak: significant(peak, 7),
      rms: significant(rms, 7),
      notes,
    };

    const unit = signal.unit === 'volt' ? ' V' : '';
    const channels =
      counted(json.channels, 'channel') +
      (source.channelNames ? ` (${source.channelNames.map(labelOf).join(', ')})` : '');
    const facts = `${formatSeconds(secondsOf(signal))} at ${formatHz(signal.rate)}, ${channels}, peak ${significant(peak, 3)}${unit}, RMS ${significant(rms, 3)}${unit}`;
    const format = target?.format ?? given.format ?? 'text';
    const writers: Record<string, () => Content> = {
      text: () => [`${labelOf(input)}: ${facts}, ${counted(notes.length, 'note')}\n${notesTable(notes)}`],
      json: () => [`${JSON.stringify({ file: input, ...json })}\n`],
      csv: () => [notesCsvRows(input, notes)],
      audacity: () => [audacityLabels(notes)],
      raven: () => [ravenSelections(notes, typeof given.channel === 'number' ? given.channel : 1)],
      track: () => pitchTrackCsv(heard),
    };
    const header = format === 'csv' ? NOTES_CSV_HEADER : '';
    if (!target) return { json, header, text: given.json ? '' : [...writers[format]()].join('') };
    await writeWhole(target.path, [header, ...writers[format]()]);
    return { json, remark: counted(notes.length, 'note') };
  },
};

export const command: Command<typeof options> = {
  options,
  examples: [
    ['capture.wav', 'A table of the notes'],
    ['captures --format csv', 'One CSV for a whole folder'],
    ['bird.mp3 -o bird.labels.txt', 'Labels for Audacity; .selections.txt is for Raven'],
    ['bird.mp3 -o bird.track.csv', 'The pitch track, which other commands read as a source'],
  ],
  run: (inputs, given) => runEach('analyze', perInput, inputs, given),
};
