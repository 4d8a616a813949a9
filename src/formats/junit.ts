import { sum } from '../statistics.js';
import { escapeMarkup } from './text.js';

export interface TestCase {
  name: string;
  suite: string;
  seconds: number;
  /** A `failure` is a verdict on the board. An `error` means that there could be none. */
  problem?: { kind: 'failure' | 'error'; type: string; message: string; detail: string };
  /** Remarks, which CI systems show beside the case. */
  output?: string;
}

function attribute(text: string): string {
  return escapeMarkup(text).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
}

function caseElement({ name, suite, seconds, problem, output }: TestCase): string {
  const opening = `    <testcase name="${attribute(name)}" classname="${attribute(suite)}" time="${seconds.toFixed(3)}"`;
  const children = [
    problem &&
      `<${problem.kind} type="${attribute(problem.type)}" message="${attribute(problem.message)}">${escapeMarkup(problem.detail)}</${problem.kind}>`,
    output && `<system-out>${escapeMarkup(output)}</system-out>`,
  ].filter(Boolean);
  return children.length > 0 ? `${opening}>\n      ${children.join('\n      ')}\n    </testcase>\n` : `${opening}/>\n`;
}

export function junitXml(cases: TestCase[]): string {
  const count = (kind: string): number => cases.filter(({ problem }) => problem?.kind === kind).length;
  const totals = `name="birdsong check" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" time="${sum(cases.map(({ seconds }) => seconds)).toFixed(3)}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${totals}>\n  <testsuite ${totals}>\n${cases.map(caseElement).join('')}  </testsuite>\n</testsuites>\n`;
}
