// Warns of valid C that surely does not say what its author meant.

import { TextError } from '../../errors.js';
import { evaluator } from './evaluate.js';
import { convert, type Expression, isInteger, MOST_READABLE_NODES, nodesOf } from './expression.js';

export interface Lint {
  message: string;
  offset: number;
}

type Binary = Extract<Expression, { kind: 'binary' }>;

const PROBES = 64;
/** A division is a mistake when it gives 0 nearly throughout. One that makes a staircase may well be meant. */
const MOSTLY = 0.9;
/** A constant quotient that loses more than this share was meant to have a fraction. */
const LOST_SHARE = 0.02;
const LARGEST_LIKELY_POWER = 32;

/** Lints a formula that has been run with its variable from `low` up to `high`. */
export function lintFormula(root: Expression, overflows: Set<Expression>, low: number, high: number): Lint[] {
  const nodes = nodesOf(root);
  const lints = (nodes.length > MOST_READABLE_NODES ? [] : nodes).flatMap((node) => {
    const message = node.kind === 'binary' ? lintOperator(node, low, high) : lintConstant(node);
    return message ? [{ message, offset: node.offset }] : [];
  });
  const [overflow] = overflows;
  if (overflow) {
    const message = `a value here does not fit in ${overflow.type}. Use float: 1.0*x*x*x, not x*x*x.`;
    lints.push({ message, offset: overflow.offset });
  }
  return lints.filter((lint, i) => lints.findIndex((other) => other.message === lint.message) === i);
}

function lintConstant(node: Expression): string | undefined {
  if (node.kind !== 'constant' || !/^0+[1-7]\d+[ul]*$/i.test(node.text)) return undefined;
  return `a leading 0 makes ${node.text} octal in C, which is ${node.value}. Write ${node.text.replace(/^0+/, '')}.`;
}

function lintOperator(node: Binary, low: number, high: number): string | undefined {
  if (node.operator === '^') {
    const right = node.right.kind === 'convert' ? node.right.operand : node.right;
    const isPower = right.kind === 'constant' && right.value >= 2 && right.value <= LARGEST_LIKELY_POWER;
    return isPower ? '"^" is exclusive or in C, not a power. Write x*x or pow(x, 2).' : undefined;
  }
  if (node.operator !== '/' || !isInteger(node.type)) return undefined;
  const exact = probe(
    { ...node, type: 'double', left: convert(node.left, 'double'), right: convert(node.right, 'double') },
    low,
    high,
  );
  const mend = 'Make one side a float, as in x/5720.0.';
  if (
    exact.some((quotient) => quotient !== 0) &&
    exact.filter((quotient) => Math.abs(quotient) < 1).length > MOSTLY * PROBES
  ) {
    return `this integer division gives 0, which flattens the sweep. ${mend}`;
  }
  const isConstant = exact.length > 0 && exact.every((quotient) => quotient === exact[0]);
  if (!isConstant || !(1 - Math.trunc(exact[0]) / exact[0] > LOST_SHARE)) return undefined;
  return `this integer division cuts ${exact[0].toPrecision(3)} to ${Math.trunc(exact[0])}. ${mend}`;
}

function probe(node: Expression, low: number, high: number): number[] {
  const at = evaluator(node, () => {});
  return Array.from({ length: PROBES }, (_, i) => Math.floor(low + ((high - low) * i) / PROBES)).flatMap((x) => {
    try {
      return [Number(at(x))];
    } catch (error) {
      // A branch may be undefined at ticks where the formula never takes it.
      if (error instanceof TextError) return [];
      throw error;
    }
  });
}
