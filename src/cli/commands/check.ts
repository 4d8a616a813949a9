import { dirname, isAbsolute, join } from 'node:path';
import { DEFAULT_TOLERANCES } from '../../compare/check/verdict.js';
import { InputError } from '../../errors.js';
import { htmlReport } from '../../figure/html.js';
import { junitXml } from '../../formats/junit.js';
import { roundTo } from '../../units.js';
import { exitCodeOf, labelOf, runBatch } from '../batch.js';
import { checkInput, openReference } from '../check-job.js';
import { type CheckDetail, checkReport, describePlacement, summaryTable, tally, testCases } from '../check-reports.js';
import type { Command, Outcome, PerInput } from '../command.js';
import { about } from '../failures.js';
import { fileBytes } from '../file-bytes.js';
import { expandInputs, looksLikePath, statOf } from '../inputs.js';
import { type Option, quantity, text, toggle, type Values } from '../options.js';
import { writeWhole } from '../safe-write.js';
import {
  FIGURE_FORMATS,
  formatOption,
  HTML_FORMATS,
  OUTPUT_OPTIONS,
  PAGE_OPTIONS,
  SOURCE_OPTIONS,
} from '../shared-options.js';
import { readYamlText } from '../sources.js';
import { targetAt } from '../targets.js';
import { formatTable, print, shown } from '../terminal.js';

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

export const perInput: PerInput<Given, CheckDetail> = {
  takes: 'recordings',
  formats: FIGURE_FORMATS,
  writesByDefault: false,
  errorJson: { verdict: 'error', offset_s: null, clock_ppm: null, findings: [] },
  async work({ input, target, options: given }, warn): Promise<Outcome<CheckDetail>> {
    const { subject, ...result } = await checkInput(input, given, warn);
    const { verdict, offsetSeconds, clockPpm, findings } = result;
    const pictures =
      target || given.html
        ? await (await import('../check-figure.js')).drawCheck(subject(), given, target, Boolean(given.html))
        : undefined;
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
      json,
      text: `${lines.join('\n')}\n`,
      failed: verdict === 'fail',
      detail: { ...result, players: [], ...pictures },
    };
  },
};

/** A suite's paths are relative to its own folder. Its settings win over the command line's. */
async function suiteEntries(path: string, given: Given): Promise<{ input: string; options: Given }[]> {
  const { parseSuite } = await import('../../compare/check/suite.js');
  const beside = (file: string): string => (isAbsolute(file) ? file : join(dirname(path), file));
  const entries = [];
  for (const { capture, against, ...settings } of await about(path, () =>
    parseSuite(readYamlText(fileBytes(path)), 'against' in given),
  )) {
    const own = Object.fromEntries(
      Object.entries(settings).map(([key, value]) => [
        key.replace(/_(.)/g, (_, letter) => letter.toUpperCase()),
        value,
      ]),
    );
    const song = against && (looksLikePath(against) || statOf(beside(against))?.isFile() ? beside(against) : against);
    for (const input of await expandInputs([beside(capture)], 'recordings'))
      entries.push({ input, options: { ...given, ...own, against: song ?? given.against } });
  }
  return entries;
}

async function run(inputs: string[], given: Given): Promise<number> {
  if (inputs.length === 0 && !given.suite)
    throw new InputError('check needs a capture, as in "birdsong check capture.wav --against cardinal".');
  if (inputs.length > 0 && !given.against)
    throw new InputError(
      'check needs --against: the song that the board should play, such as --against cardinal. For a suite, use --suite FILE.',
    );
  if (given.against === '-') throw new InputError('--against cannot read standard input. Give it a file or a song.');
  const junit = given.junit && targetAt(given.junit, { junit: '.xml' }).path;
  const html = given.html && targetAt(given.html, HTML_FORMATS).path;
  const direct = (await expandInputs(inputs, 'recordings')).map((input) => ({ input, options: given }));
  const entries = [...(given.suite ? await suiteEntries(given.suite, given) : []), ...direct];
  // A bad song is one mistake, not one for each capture.
  if (direct.length > 1 && !junit && !html && !given.json) await openReference(given, () => {});

  const alsoReads = [given.suite, ...entries.map((entry) => entry.options.against)];
  const results = await runBatch({
    name: 'check',
    perInput,
    entries,
    options: given,
    alsoReads,
    alsoWrites: [junit, html],
    mustFinish: true,
  });
  if (junit) await writeWhole(junit, [junitXml(testCases(results))]);
  if (html) await writeWhole(html, htmlReport(checkReport(results)));
  if (!given.json && ![given.output, junit, html].includes('-')) {
    if (results.length > 1) print(`\n${formatTable(summaryTable(results))}${tally(results)}.\n`);
    for (const path of given.quiet ? [] : [junit, html]) if (path) print(`wrote ${shown(path)}\n`);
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
