import type { Finding } from '../compare/check/verdict.js';
import type { Report, ReportSection } from '../figure/html.js';
import type { TestCase } from '../formats/junit.js';
import { counted, roundTo, signed } from '../units.js';
import { labelOf } from './batch.js';
import type { Result } from './command.js';

/** What each job hands back for the summaries. */
export interface CheckDetail extends Pick<ReportSection, 'png' | 'players'> {
  verdict: 'pass' | 'fail';
  offsetSeconds?: number;
  clockPpm?: number;
  findings: Finding[];
}

type Results = Result<CheckDetail>[];

function verdictOf({ outcome }: Results[number]): 'pass' | 'fail' | 'error' {
  return outcome?.detail?.verdict ?? 'error';
}

export function describePlacement({
  offsetSeconds,
  clockPpm,
}: Pick<CheckDetail, 'offsetSeconds' | 'clockPpm'>): string {
  return [
    offsetSeconds !== undefined && `song at ${roundTo(offsetSeconds, 4).toFixed(4)} s`,
    clockPpm !== undefined && `clock ${signed(clockPpm)} ppm`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function tally(results: Results): string {
  const count = (verdict: string): number => results.filter((result) => verdictOf(result) === verdict).length;
  return `${counted(results.length, 'capture')}: ${count('pass')} passed, ${count('fail')} failed, ${counted(count('error'), 'error')}`;
}

export function summaryTable(results: Results): string[][] {
  const rows = results.map((result) => {
    const { offsetSeconds, clockPpm, findings = [] } = result.outcome?.detail ?? {};
    return [
      labelOf(result.job.input),
      verdictOf(result),
      findings[0]?.code ?? '',
      offsetSeconds === undefined ? '-' : roundTo(offsetSeconds, 4).toFixed(4),
      clockPpm === undefined ? '-' : signed(clockPpm),
    ];
  });
  return [['capture', 'verdict', 'cause', 'offset (s)', 'clock (ppm)'], ...rows];
}

export function testCases(results: Results): TestCase[] {
  return results.map(({ job, outcome, error }) => {
    const findings = outcome?.detail?.findings ?? [];
    const detail = findings.map(({ code, message }) => `${code}: ${message}`).join('\n');
    const failure =
      findings[0] && ({ kind: 'failure', type: findings[0].code, message: findings[0].message, detail } as const);
    const problem =
      error === undefined ? failure : ({ kind: 'error', type: 'input', message: error, detail: error } as const);
    return { name: job.input, suite: (job.options as { against: string }).against, problem };
  });
}

export function checkReport(results: Results): Report {
  const sections = results.map((result): ReportSection => {
    const detail = result.outcome?.detail;
    const facts = detail ? describePlacement(detail) : result.error;
    const paragraphs = [
      ...(facts ? [{ text: facts }] : []),
      ...(detail?.findings ?? []).map(({ code, message }) => ({ lead: code, text: message })),
      ...result.warnings.map((text) => ({ lead: 'warning', text })),
    ];
    return {
      heading: result.job.input,
      verdict: verdictOf(result),
      paragraphs,
      png: detail?.png,
      players: detail?.players ?? [],
    };
  });
  return { title: tally(results), table: summaryTable(results), sections };
}
