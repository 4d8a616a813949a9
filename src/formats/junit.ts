import { sum } from '../statistics.js';
import { escapeMarkup } from './text.js';

export interface TestCase {
  name: string;
  suite: string;
  seconds: number;
  /** A `failure` is a verdict on the board. An `error` means that there could be none. */
  problem?: { kind: 'failure' | 'error'; type: string; message: string; detail: string };
}

function attribute(text: string): string {
  return escapeMarkup(text).replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
}

function caseElement({ name, suite, seconds, problem }: TestCase): string {
  const opening = `    <testcase name="${attribute(name)}" classname="${attribute(suite)}" time="${seconds.toFixed(3)}"`;
  if (!problem) return `${opening}/>\n`;
  const { kind, type, message, detail } = problem;
  return `${opening}>\n      <${kind} type="${attribute(type)}" message="${attribute(message)}">${escapeMarkup(detail)}</${kind}>\n    </testcase>\n`;
}

export function junitXml(cases: TestCase[]): string {
  const count = (kind: string): number => cases.filter(({ problem }) => problem?.kind === kind).length;
  const totals = `name="birdsong check" tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" time="${sum(cases.map(({ seconds }) => seconds)).toFixed(3)}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${totals}>\n  <testsuite ${totals}>\n${cases.map(caseElement).join('')}  </testsuite>\n</testsuites>\n`;
}
