// The verdicts of a batch in; its summary table, its JUnit file and its page out.

import type { CheckResult } from '../check/verdict.js';
import { htmlReport, type ReportSection } from '../figure/output/html.js';
import { junitXml, type TestCase } from '../formats/junit.js';
import type { Content } from '../formats/recording.js';
import { counted, roundTo, signed } from '../units.js';

/** One capture's part in a batch's reports. It has a result or an error. */
export interface Marked extends Partial<Pick<ReportSection, 'png' | 'players'>> {
  file: string;
  label: string;
  against: string;
  warnings: string[];
  result?: CheckResult;
  error?: string;
  /** How long the check took. */
  seconds?: number;
}

function verdictOf({ result }: Marked): 'pass' | 'fail' | 'error' {
  return result?.verdict ?? 'error';
}

export function describePlacement({ offsetSeconds, clockPpm }: CheckResult): string {
  return [
    offsetSeconds !== undefined && `song at ${roundTo(offsetSeconds, 4).toFixed(4)} s`,
    clockPpm !== undefined && `clock ${signed(clockPpm)} ppm`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function tally(batch: Marked[]): string {
  const count = (verdict: string): number => batch.filter((marked) => verdictOf(marked) === verdict).length;
  return `${counted(batch.length, 'capture')}: ${count('pass')} passed, ${count('fail')} failed, ${counted(count('error'), 'error')}`;
}

export function summaryTable(batch: Marked[]): string[][] {
  const rows = batch.map((marked) => {
    const { offsetSeconds, clockPpm, findings = [] } = marked.result ?? {};
    return [
      marked.label,
      verdictOf(marked),
      findings[0]?.code ?? '',
      offsetSeconds === undefined ? '-' : roundTo(offsetSeconds, 4).toFixed(4),
      clockPpm === undefined ? '-' : signed(clockPpm),
    ];
  });
  return [['capture', 'verdict', 'cause', 'offset (s)', 'clock (ppm)'], ...rows];
}

export function junitReport(batch: Marked[]): Content {
  const cases = batch.map(({ file, against, result, error, seconds = 0 }): TestCase => {
    const findings = result?.findings ?? [];
    const detail = findings.map(({ code, message }) => `${code}: ${message}`).join('\n');
    const failure =
      findings[0] && ({ kind: 'failure', type: findings[0].code, message: findings[0].message, detail } as const);
    const problem =
      error === undefined ? failure : ({ kind: 'error', type: 'input', message: error, detail: error } as const);
    return { name: file, suite: against, seconds, problem };
  });
  return [junitXml(cases)];
}

export function verdictsPage(batch: Marked[]): Content {
  const sections = batch.map((marked): ReportSection => {
    const { file, result, error, warnings, png, players = [] } = marked;
    const facts = result ? describePlacement(result) : error;
    const paragraphs = [
      ...(facts ? [{ text: facts }] : []),
      ...(result?.findings ?? []).map(({ code, message }) => ({ lead: code, text: message })),
      ...warnings.map((text) => ({ lead: 'warning', text })),
    ];
    return { heading: file, verdict: verdictOf(marked), paragraphs, png, players };
  });
  return htmlReport({ title: tally(batch), table: summaryTable(batch), sections });
}
