import { DEFAULT_TOLERANCES } from '../../check/verdict.js';
import { InputError, ignoreWarnings, type Warn } from '../../errors.js';
import type { Content } from '../../formats/recording.js';
import { formatTable, shown } from '../../formats/text-table.js';
import { checkJob, type NamedReference, referenceOf } from '../../jobs/check.js';
import {
  describePlacement,
  junitReport,
  type Marked,
  summaryTable,
  tally,
  verdictsPage,
} from '../../jobs/check-reports.js';
import { roundTo } from '../../units.js';
import { exitCodeOf, runBatch } from '../batch/batch.js';
import type { Command, Outcome, PerInput } from '../command.js';
import { about } from '../failures.js';
import { isStandardOutput } from '../files/descriptors.js';
import { expandInputs, labelOf } from '../files/inputs.js';
import { writeOutput } from '../files/safe-write.js';
import { sourceNamed } from '../files/sources.js';
import { suiteEntries } from '../files/suite-file.js';
import { refuseBareOutput, targetAt } from '../files/targets.js';
import { type Option, quantity, text, toggle, type Values } from '../flags/options.js';
import {
  FIGURE_FORMATS,
  formatOption,
  HTML_FORMATS,
  OUTPUT_OPTIONS,
  PAGE_OPTIONS,
  SOURCE_OPTIONS,
} from '../flags/shared-options.js';
import { print } from '../terminal.js';

function tolerance(unit: string, fallback: number, describe: string): Option<number> {
  return quantity(
    'N',
    { '': 1, [unit]: 1 },
    { min: 0, example: String(fallback) },
    `${describe} (default ${fallback})`,
  );
}

const options = {
  against: text('SOURCE', 'The song that the board should play, or a capture known to be good'),
  suite: text('FILE', 'A YAML file that pairs captures with songs and tolerances'),
  anyGaps: toggle('Accept any pause between notes, as when keys are pressed by hand'),
  clockPpm: tolerance('ppm', DEFAULT_TOLERANCES.clockPpm, 'How far the clock may be off'),
  pitchCents: tolerance('cents', DEFAULT_TOLERANCES.pitchCents, 'How far a contour may stray'),
  timeMs: tolerance('ms', 1000 * DEFAULT_TOLERANCES.timeSeconds, "How far a note's or a rest's length may be off"),
  envelopePercent: tolerance(
    '%',
    100 * DEFAULT_TOLERANCES.envelope,
    'How far the envelope may stray, in percent of its peak',
  ),
  envelopeChannel: toggle(
    "Check a two-channel scope's other probe as the envelope (on by default; --no-envelope-channel)",
  ),
  junit: text('FILE', 'Write the verdicts as JUnit XML'),
  html: text('FILE', 'Write one offline page with verdicts, figures and players'),
  ...OUTPUT_OPTIONS,
  ...formatOption(FIGURE_FORMATS),
  ...SOURCE_OPTIONS,
  ...PAGE_OPTIONS,
};
type Given = Values<typeof options>;

type Detail = Pick<Marked, 'result' | 'png' | 'players'>;

function openReference(given: Given, warn: Warn): Promise<NamedReference> {
  const word = given.against as string;
  const subject = `--against ${labelOf(word)}`;
  return about(subject, async () =>
    referenceOf(await sourceNamed(word, given, (message) => warn(`${subject}: ${message}`)), given, warn),
  );
}

export const perInput: PerInput<Given, Detail> = {
  takes: 'recordings',
  formats: FIGURE_FORMATS,
  writesByDefault: false,
  errorJson: { verdict: 'error', offset_s: null, clock_ppm: null, findings: [] },
  async work({ input, target, options: given }, warn): Promise<Outcome<Detail>> {
    const against = await openReference(given, warn);
    const { isRecording, signal } = against.reference;
    const source = await sourceNamed(input, { ...given, tickRate: isRecording ? undefined : signal.rate }, warn);
    const { timeMs, envelopePercent } = given;
    const settings = {
      ...given,
      timeSeconds: timeMs && timeMs / 1000,
      envelope: envelopePercent && envelopePercent / 100,
    };
    const { result, draw } = checkJob(source, against, settings, warn);
    const detail: Detail = { result };
    let content: Content | undefined;
    if (target || given.html) {
      const [{ scene, players }, { figureContent, pngOf }] = await Promise.all([
        draw(given),
        import('../files/figure-file.js'),
      ]);
      if (target) content = figureContent(scene, target.format);
      if (given.html) Object.assign(detail, { png: pngOf(scene), players: players() });
    }

    const { verdict, offsetSeconds, clockPpm, findings } = result;
    const json = {
      verdict,
      against: given.against,
      offset_s: offsetSeconds === undefined ? null : roundTo(offsetSeconds, 6),
      clock_ppm: clockPpm === undefined ? null : roundTo(clockPpm, 0),
      findings: findings.map(({ code, message, spans }) => ({
        code,
        message,
        spans: spans.map((span) => ({ start_s: roundTo(span.startSeconds, 6), end_s: roundTo(span.endSeconds, 6) })),
      })),
    };
    const placement = describePlacement(result);
    const lines = [
      `${verdict.toUpperCase()} ${labelOf(input)}${placement && ` (${placement})`}`,
      ...findings.map(({ code, message }) => `  ${code}: ${shown(message)}`),
    ];
    return {
      content,
      json,
      text: `${lines.join('\n')}\n`,
      failed: verdict === 'fail',
      detail,
    };
  },
};

async function run(inputs: string[], given: Given): Promise<number> {
  if (inputs.length === 0 && !given.suite)
    throw new InputError('check needs a capture, as in "birdsong check capture.wav --against cardinal".');
  if (inputs.length > 0 && !given.against)
    throw new InputError(
      'check needs --against: the song that the board should play, such as --against cardinal. For a suite, use --suite FILE.',
    );
  if (given.against === '-') throw new InputError('--against cannot read standard input. Give it a file or a song.');
  const junit = given.junit === undefined ? undefined : targetAt(given.junit, { junit: '.xml' });
  const html = given.html === undefined ? undefined : targetAt(given.html, HTML_FORMATS);
  const reports = [junit?.path, html?.path];
  refuseBareOutput(inputs, 'recordings', FIGURE_FORMATS, given);
  const direct = (await expandInputs(inputs, 'recordings')).map((input) => ({ input, options: given }));
  const entries = [...(given.suite ? await suiteEntries(given.suite, given) : []), ...direct];
  // A bad song is one mistake, not one for each capture.
  if (direct.length > 1 && !junit && !html && !given.json) await openReference(given, ignoreWarnings);

  const alsoReads = [given.suite, ...entries.map((entry) => entry.options.against)];
  const results = await runBatch({
    name: 'check',
    perInput,
    entries,
    options: given,
    alsoReads,
    alsoWrites: reports,
    mustFinish: true,
  });
  const batch = results.map(({ warnings, error, seconds, outcome }, i): Marked => {
    const { input, options: own } = entries[i];
    return {
      file: input,
      label: labelOf(input),
      against: own.against as string,
      warnings,
      error,
      seconds,
      ...outcome?.detail,
    };
  });
  if (junit) await writeOutput(junit, junitReport(batch));
  if (html) await writeOutput(html, verdictsPage(batch));
  if (!given.json && ![given.output, ...reports].some(isStandardOutput)) {
    if (results.length > 1) print(`\n${formatTable(summaryTable(batch))}${tally(batch)}.\n`);
    for (const path of given.quiet ? [] : reports) if (path) print(`wrote ${shown(path)}\n`);
  }
  return exitCodeOf(results);
}

export const command: Command<typeof options> = {
  options,
  examples: [
    ['capture.wav --against cardinal', 'Pass or fail one capture'],
    ['capture.wav --against song.yaml -o why.png', 'Draw each finding where it happens'],
    ['captures --against good.wav --html marks.html', 'A folder against a known-good capture'],
    ['--suite suite.yaml --junit results.xml', 'For CI'],
  ],
  run,
};
