import { parseControls } from '../../check/demonstration/record-controls.js';
import { LAB, SLIDER_LAB } from '../../check/lab.js';
import { InputError, ignoreWarnings, type Warn } from '../../errors.js';
import type { Content } from '../../formats/recording.js';
import { formatTable, shown } from '../../formats/text-table.js';
import { checkJob, labRules, type NamedReference, referenceOf } from '../../jobs/check.js';
import type { ProgramChecking } from '../../jobs/check-program.js';
import {
  criteriaRows,
  describePlacement,
  junitReport,
  type Marked,
  type Media,
  remarksOf,
  summaryTable,
  tally,
} from '../../jobs/check-reports.js';
import { gradebook, inGradebookOrder, verdictsPage } from '../../jobs/gradebook.js';
import { signalOf } from '../../signal.js';
import { roundTo } from '../../units.js';
import { exitCodeOf, runBatch } from '../batch/batch.js';
import type { Command, Outcome, PerInput } from '../command.js';
import { about } from '../failures.js';
import { isStandardOutput } from '../files/descriptors.js';
import { labelOf, statOf } from '../files/inputs.js';
import { writeOutput } from '../files/safe-write.js';
import { shelf } from '../files/shelf.js';
import { sourceNamed, sourceOrProgramNamed } from '../files/sources.js';
import { submissionsIn } from '../files/submissions.js';
import { suiteEntries } from '../files/suite-file.js';
import { refuseBareOutput, targetAt } from '../files/targets.js';
import { CHECK_OPTIONS } from '../flags/check-options.js';
import type { Values } from '../flags/options.js';
import { FIGURE_FORMATS, HTML_FORMATS } from '../flags/shared-options.js';
import { print, warnerFor } from '../terminal.js';

/** A batch prints each capture's findings, and leaves its criteria to the reports. */
type Given = Values<typeof CHECK_OPTIONS> & { isBatch?: boolean };

/** A task gives its figure and sound as `media`. They then wait on disk, and `loadMedia` fetches them. */
type Detail = Pick<Marked, 'result' | 'against' | 'loadMedia'> & { media?: Media };

/** A baseline of up to this many samples is kept in memory, since its file is closed after each capture. */
const MOST_KEPT_SAMPLES = 2 ** 23;

/** Each thread opens and measures a reference once, and gives its warnings again with each capture. */
const references = new Map<string, { named: NamedReference; warnings: string[] }>();

/** A file wins over the rules of its name. */
function isRules(word: string | undefined, rules: string): boolean {
  return word === rules && !statOf(word)?.isFile();
}

async function openReference(given: Given, warn: Warn): Promise<NamedReference> {
  const { against: word = LAB, board, seed, channel, inputRate, press, adc, seconds } = given;
  const key = JSON.stringify([word, board, seed, channel, inputRate, press, adc, seconds]);
  const subject = `--against ${labelOf(word)}`;
  const opened =
    references.get(key) ??
    (await about(subject, async () => {
      const warnings: string[] = [];
      if (isRules(word, LAB) || isRules(word, SLIDER_LAB)) return { named: labRules(), warnings };
      const source = await sourceNamed(word, given, (message) => warnings.push(`${subject}: ${message}`));
      const isKept = !source.performance && source.channels.length * source.channels[0].length <= MOST_KEPT_SAMPLES;
      const channels = isKept
        ? source.channels.map((each) => signalOf(each.read(0, each.length), each.rate, each.unit))
        : source.channels;
      return {
        named: referenceOf({ ...source, channels }, given, (message) => warnings.push(message)),
        warnings,
        needsFile: !isKept && !source.performance,
      };
    }));
  if (!('needsFile' in opened && opened.needsFile)) references.set(key, opened);
  for (const message of opened.warnings) warn(message);
  return opened.named;
}

export const perInput: PerInput<Given, Detail> = {
  takes: 'recordings',
  formats: FIGURE_FORMATS,
  writesByDefault: false,
  errorJson: {
    verdict: 'error',
    offset_s: null,
    clock_ppm: null,
    findings: [],
    recording: [],
    unchecked: [],
    criteria: [],
  },
  async work({ input, target, options: given }, warn): Promise<Outcome<Detail>> {
    const against = await openReference(given, warn);
    const { recording: baseline, signal } = against.reference;
    const tickRate = baseline ? undefined : signal.rate;
    const source = await sourceOrProgramNamed(input, { ...given, tickRate }, warn);
    const isSliderLab = isRules(given.against, SLIDER_LAB);
    if (isSliderLab && !('rig' in source))
      throw new InputError(
        'the slider lab is checked by moving the slider, which needs the C program. Give its .c file, or use compare.',
      );
    const { timeMs, envelopePercent } = given;
    const settings = {
      ...given,
      timeSeconds: timeMs && timeMs / 1000,
      envelope: envelopePercent && envelopePercent / 100,
    };
    const checking: ProgramChecking =
      'rig' in source
        ? (await import('../../jobs/check-program.js')).checkProgramJob(
            source,
            against,
            { ...settings, isSliderLab },
            warn,
          )
        : checkJob(source, against, settings, warn);
    const { result, draw } = checking;
    const rules = checking.isSliderLab ? SLIDER_LAB : (given.against ?? LAB);
    const detail: Detail = { result, against: rules };
    let content: Content | undefined;
    if (target || given.html) {
      const [{ scene, players }, { figureContent, pngOf }] = await Promise.all([
        draw(given),
        import('../files/figure-file.js'),
      ]);
      if (target) content = figureContent(scene, target.format, warn);
      if (given.html) detail.media = { png: pngOf(scene), players: players() };
    }

    const { verdict, offsetSeconds, clockPpm, findings, recording, unchecked, heard = null, criteria } = result;
    const json = {
      verdict,
      against: rules,
      offset_s: offsetSeconds === undefined ? null : roundTo(offsetSeconds, 6),
      clock_ppm: clockPpm === undefined ? null : roundTo(clockPpm, 0),
      findings: findings.map(({ code, message, spans }) => ({
        code,
        message,
        spans: spans.map((span) => ({ start_s: roundTo(span.startSeconds, 6), end_s: roundTo(span.endSeconds, 6) })),
      })),
      recording,
      unchecked,
      heard,
      criteria,
    };
    const facts = [verdict === 'pass' && unchecked.length > 0 && 'partly checked', describePlacement(result)]
      .filter(Boolean)
      .join('; ');
    const lines = [
      `${verdict.toUpperCase()} ${labelOf(input)}${facts && ` (${facts})`}`,
      ...findings.map(({ code, message }) => `  ${code}: ${shown(message)}`),
      ...remarksOf(result).map(({ lead, text }) => `  ${lead}: ${shown(text)}`),
    ];
    return {
      content,
      json,
      text: `${lines.join('\n')}\n${given.isBatch ? '' : `\n${formatTable(criteriaRows(result), '  ')}`}`,
      failed: verdict === 'fail',
      detail,
    };
  },
};

async function run(inputs: string[], given: Given): Promise<number> {
  if (inputs.length === 0 && !given.suite)
    throw new InputError('check needs a capture, as in "birdsong check capture.wav".');
  if (given.against === '-') throw new InputError('--against cannot read standard input. Give it a file or a song.');
  if (given.record !== undefined) parseControls(given.record);
  const junit = given.junit === undefined ? undefined : targetAt(given.junit, { junit: '.xml' });
  const html = given.html === undefined ? undefined : targetAt(given.html, HTML_FORMATS);
  const csv = given.csv === undefined ? undefined : targetAt(given.csv, { csv: '.csv' });
  const reports = [junit?.path, html?.path, csv?.path];
  refuseBareOutput(inputs, 'recordings', FIGURE_FORMATS, given);
  const warn = warnerFor(given);
  const direct = (await submissionsIn(inputs, Boolean(given.programs), warn)).map((input) => ({
    input,
    options: given,
  }));
  const all = [...(given.suite ? await suiteEntries(given.suite, given, warn) : []), ...direct];
  const entries = all.map((entry) => ({ ...entry, options: { ...entry.options, isBatch: all.length > 1 } }));
  // A bad song is one mistake, not one for each capture.
  if (direct.length > 1 && !junit && !html && !csv && !given.json) await openReference(given, ignoreWarnings);

  const shelve = shelf<Media>();
  const keep = ({ media, ...rest }: Detail): Detail => ({ ...rest, loadMedia: media && shelve(media) });
  const results = await runBatch({ name: 'check', perInput, entries, options: given, mustFinish: true, keep });
  const batch = results.map(({ warnings, error, seconds, outcome }, i): Marked => {
    const { input, options: own } = entries[i];
    return {
      file: input,
      label: labelOf(input),
      against: own.against ?? LAB,
      warnings,
      error,
      seconds,
      ...outcome?.detail,
    };
  });
  if (junit) await writeOutput(junit, junitReport(batch));
  const ordered = inGradebookOrder(batch);
  if (html) await writeOutput(html, verdictsPage(ordered));
  if (csv) await writeOutput(csv, gradebook(ordered));
  if (!given.json && ![given.output, ...reports].some(isStandardOutput)) {
    if (results.length > 1) print(`\n${formatTable(summaryTable(ordered))}${tally(batch)}.\n`);
    for (const path of given.quiet ? [] : reports) if (path) print(`wrote ${shown(path)}\n`);
  }
  return exitCodeOf(results);
}

export const command: Command<typeof CHECK_OPTIONS> = {
  options: CHECK_OPTIONS,
  examples: [
    ['phone.m4a', "Pass or fail one capture by the lab's rules"],
    ['capture.wav --against cardinal', 'Or against a song'],
    ['capture.wav --against song.yaml -o why.png', 'Draw each finding where it happens'],
    ['captures --against good.wav --html marks.html', 'A folder against a known-good capture'],
    ['main.c', 'Your C program’s whole demonstration, with no hardware'],
    ['class --csv marks.csv --html marks.html', 'Mark a class: one program from each group’s folder'],
    ['--suite suite.yaml --junit results.xml', 'For CI'],
  ],
  run,
};
