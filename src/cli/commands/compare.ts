import type { Note } from '../../analysis/notes.js';
import { answeringTime, mainBout } from '../../compare/bouts.js';
import { type Comparison, compareNotes, type SongSummary, summariseNotes } from '../../compare/similarity.js';
import { InputError } from '../../errors.js';
import { type ComparisonSubject, comparisonFigure } from '../../figure/comparison.js';
import { htmlReport } from '../../figure/html.js';
import { sceneToPng } from '../../figure/png.js';
import { shiftContour } from '../../pitch-track.js';
import { largest } from '../../statistics.js';
import { roundTo } from '../../units.js';
import { labelOf } from '../batch.js';
import { clipOf } from '../clips.js';
import { type Command, EXIT } from '../command.js';
import { about } from '../failures.js';
import { writeFigure } from '../figure-file.js';
import { notesIn, warnIfTooSlow } from '../heard-notes.js';
import { expandInputs, statOf } from '../inputs.js';
import { text, time, type Values } from '../options.js';
import { writeWhole } from '../safe-write.js';
import { type Selection, select } from '../selection.js';
import { FIGURE_FORMATS, formatOption, HTML_FORMATS, OUTPUT_OPTIONS, SOURCE_OPTIONS } from '../shared-options.js';
import { openSource, type Source } from '../sources.js';
import { outputGuard, planTargets, stemOf, targetAt } from '../targets.js';
import { complain, formatTable, print, printJson, shown } from '../terminal.js';
import { SPECTROGRAM_OPTIONS, styleOf } from '../window-options.js';

const options = {
  ...OUTPUT_OPTIONS,
  ...formatOption(FIGURE_FORMATS),
  html: text('FILE', 'Write one offline page with the table, the figure and players'),
  ...SOURCE_OPTIONS,
  ...SPECTROGRAM_OPTIONS,
};
type Given = Values<typeof options>;

interface Entry {
  input: string;
  source: Source;
  selection: Selection;
  notes: Note[];
  summary: SongSummary;
  comparison?: Comparison;
}

/** More lanes than this make a figure that no page can hold. */
const MOST_LANES = 8;
/** The figure shows all of the reference's song, and of the others at least this much. */
const LEAST_SHOWN_SECONDS = 2.5;
const OWN_RANGE = /^(.+)@([\d.:]+[a-z]*)?-([\d.:]+[a-z]*)?$/;

async function hearEntry(input: string, given: Given, reference: Entry | undefined): Promise<Entry> {
  const warn = (message: string): void =>
    given.quiet ? undefined : complain('warning', `${labelOf(input)}: ${message}`);
  const [, path = input, from, to] = (statOf(input) ? null : OWN_RANGE.exec(input)) ?? [];
  const source = await openSource(path, given, warn);
  // --from, --to and --channel are for the recordings. A song beside them is taken whole.
  const shared =
    source.performance || (source.kind === 'track' && !statOf(path))
      ? {}
      : { ...given, channel: source.channels.length > 1 ? given.channel : undefined };
  const [start, end] = [from, to].map((edge) => (edge ? time('').parse(edge) : undefined));
  const selection = select(source, path === input ? shared : { ...shared, from: start, to: end }, warn);
  const notes = notesIn(source, selection);
  if (reference) warnIfTooSlow(selection.signal.rate, reference.notes, warn);
  if (notes.length === 0 && !reference) throw new InputError('it holds no notes, so nothing can be compared with it.');
  if (notes.length === 0) warn('it holds no notes, so its similarity is 0.');
  const comparison = reference && notes.length > 0 ? compareNotes(reference.notes, notes) : undefined;
  return {
    input,
    source: { ...source, name: source.name + input.slice(path.length) },
    selection,
    notes,
    summary: summariseNotes(notes),
    comparison,
  };
}

/** Each source's main song, moved so that they start together. */
function subjectOf(entries: Entry[]): ComparisonSubject {
  const bouts = entries.map((entry) => mainBout(entry.notes));
  const zeros = bouts.map((bout, i) =>
    bout.length === 0
      ? entries[i].selection.startSeconds
      : i === 0
        ? bout[0].startSeconds
        : answeringTime(bouts[0][0], bout),
  );
  const lengths = bouts.map((bout, i) => (bout.at(-1)?.endSeconds ?? zeros[i]) - zeros[i]);
  const shownSeconds = Math.min(largest(lengths), Math.max(lengths[0], LEAST_SHOWN_SECONDS));
  const lanes = entries.map(({ source, selection, notes, comparison }, i) => ({
    label:
      source.name +
      (source.performance
        ? ` (${source.performance.board} model)`
        : source.kind === 'track'
          ? ' (drawn from its pitch track)'
          : ''),
    remark: i === 0 ? 'reference' : `similarity ${(comparison?.similarity ?? 0).toFixed(2)}`,
    signal: selection.signal,
    startSeconds: selection.startSeconds - zeros[i],
    notes: notes.map((note) => shiftContour(note, -zeros[i])),
  }));
  return {
    title: `Comparison with ${entries[0].source.name}`,
    lanes,
    seconds: [-0.02 * shownSeconds, 1.02 * shownSeconds],
    timeName: 'Time from the start of the song',
  };
}

function tableOf(entries: Entry[]): string[][] {
  const rows = entries.map(({ input, summary, comparison }, i) => {
    const { notes, lowestHz, highestHz, noteSeconds, directions } = summary;
    const own =
      notes > 0 ? [`${Math.round(lowestHz)}–${Math.round(highestHz)}`, (1000 * noteSeconds).toFixed(0)] : ['-', '-'];
    const similarity = i === 0 ? '-' : (comparison?.similarity ?? 0).toFixed(2);
    return [
      labelOf(input),
      similarity,
      comparison?.pitchErrorCents.toFixed(0) ?? '-',
      ...own,
      comparison?.tempoRatio.toFixed(2) ?? '-',
      String(notes),
      directions.join(', '),
    ];
  });
  return [
    ['source', 'similarity', 'pitch error (cents)', 'range (Hz)', 'note (ms)', 'tempo', 'notes', 'sweeps'],
    ...rows,
  ];
}

function jsonOf({ input, summary, comparison }: Entry): Record<string, unknown> {
  const number = (value: number | undefined, decimals: number): number | null =>
    Number.isFinite(value) ? roundTo(value as number, decimals) : null;
  return {
    file: input,
    similarity: number(comparison?.similarity ?? 0, 4),
    pitch_error_cents: number(comparison?.pitchErrorCents, 1),
    pitch_offset_cents: number(comparison?.pitchOffsetCents, 1),
    tempo_ratio: number(comparison?.tempoRatio, 4),
    length_ratio: number(comparison?.lengthRatio, 4),
    same_direction: number(comparison?.sameDirection, 3),
    note_count: summary.notes,
    min_hz: number(summary.lowestHz, 1),
    max_hz: number(summary.highestHz, 1),
  };
}

async function run(words: string[], given: Given): Promise<number> {
  const inputs = await expandInputs(words, 'both');
  if (inputs.length < 2)
    throw new InputError('compare needs two sources or more, as in "birdsong compare cardinal capture.wav".');
  const [target] = planTargets([`${stemOf(inputs[0])}-vs-${stemOf(inputs[1])}`], FIGURE_FORMATS, given);
  const html = given.html && targetAt(given.html, HTML_FORMATS).path;
  [target.path, html].forEach(outputGuard(inputs.flatMap((input) => [input, OWN_RANGE.exec(input)?.[1]])));
  const entries: Entry[] = [];
  for (const input of inputs) entries.push(await about(labelOf(input), () => hearEntry(input, given, entries[0])));

  if (entries.length > MOST_LANES && !given.quiet)
    complain('warning', `the figure shows the first ${MOST_LANES} sources.`);
  const subject = subjectOf(entries.slice(0, MOST_LANES));
  const scene = comparisonFigure(subject, styleOf(given));
  const table = tableOf(entries);
  // A program that asks only for the numbers, or for the page, gets no stray picture.
  const writesFigure = given.output ?? given.outDir ?? !(given.json || html);
  if (writesFigure) await writeFigure(scene, target);
  if (html) {
    const section = {
      heading: 'Figure and sound',
      paragraphs: [],
      png: sceneToPng(scene),
      players: subject.lanes.map((lane) => clipOf(lane, subject.seconds)),
    };
    await writeWhole(html, htmlReport({ title: scene.title, table, sections: [section] }));
  }
  if (given.json)
    printJson({
      reference: inputs[0],
      others: entries.slice(1).map(jsonOf),
      output: writesFigure ? target.path : undefined,
    });
  else if (target.path !== '-') {
    print(formatTable(table));
    for (const path of given.quiet ? [] : [writesFigure && target.path, html])
      if (path) print(`wrote ${shown(path)}\n`);
  }
  return EXIT.success;
}

export const command: Command<typeof options> = {
  options,
  examples: [
    ['cardinal capture.wav cardinal-wild -o figure.png', 'The model, a capture and a real bird'],
    ['bird.wav@2.4-4.8 bird.wav@8-11.8', 'Two songs in one recording'],
    ['cardinal capture.wav --html report.html', 'A page with players'],
  ],
  run,
};
