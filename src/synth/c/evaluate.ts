import { TextError } from '../../errors.js';
import { ACCUM_ONE, divideAccum, multiplyAccum, realToAccum } from './accum.js';
import { type Expression, isComparison, isInteger, isWide, type Type, type Value } from './expression.js';

/** Gives an expression's value for one value of its variable. */
export type Evaluator<T extends Value = Value> = (variable: number) => T;
/** Told when a value does not fit its type. C leaves that undefined; we go on as the chip does. */
export type OnOverflow = (node: Expression) => void;

type Of<K extends Expression['kind']> = Extract<Expression, { kind: K }>;
type Real = Evaluator<number>;

const NARROW_BITS = { int8_t: 8, uint8_t: 8, int16_t: 16, uint16_t: 16 };
const MATHS: Record<string, (a: number, b: number) => number> = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  atan: Math.atan,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  fabs: Math.abs,
  floor: Math.floor,
  // C defines 1 to any power, and -1 to an infinite one, as 1. JavaScript gives NaN.
  pow: (a, b) => (a === 1 || (a === -1 && Math.abs(b) === Infinity) ? 1 : a ** b),
  abs: (a) => Math.abs(a) | 0,
};
const COMPARISONS: Record<string, (a: Value, b: Value) => boolean> = {
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};
const WIDE_OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

/** Turns an expression into closures. Users' text is never run as code. */
export function evaluator(root: Expression, onOverflow: OnOverflow): Evaluator {
  function build(node: Expression): Evaluator {
    switch (node.kind) {
      case 'constant': {
        const { value } = node;
        return () => value;
      }
      case 'variable':
        return (x) => x;
      case 'convert':
        return conversion(node, build(node.operand), onOverflow);
      case 'unary':
        return unary(node, build(node.operand), onOverflow);
      case 'binary':
        return binary(node, build(node.left), build(node.right), onOverflow);
      case 'choice': {
        const [condition, ifTrue, ifFalse] = [build(node.condition), build(node.ifTrue), build(node.ifFalse)];
        return (x) => (condition(x) ? ifTrue(x) : ifFalse(x));
      }
      case 'call':
        return call(node, node.operands.map(build) as Real[]);
    }
  }
  return build(root);
}

/** Reduces an exact result to its type, and reports a signed one that does not fit. */
function wrapper(node: Expression, onOverflow: OnOverflow): (exact: Value) => Value {
  if (node.type === 'unsigned long long') return (exact) => BigInt.asUintN(64, exact as bigint);
  if (node.type === 'unsigned') return (exact) => (exact as number) >>> 0;
  return (exact) => {
    const wrapped = typeof exact === 'bigint' ? BigInt.asIntN(64, exact) : exact | 0;
    if (wrapped !== exact) onOverflow(node);
    return wrapped;
  };
}

function conversion(node: Of<'convert'>, operand: Evaluator, onOverflow: OnOverflow): Evaluator {
  const [from, to] = [node.operand.type, node.type];
  const scale = from === '_Accum' ? 1 / ACCUM_ONE : 1;
  if (to === 'double') return (x) => Number(operand(x)) * scale;
  if (to === 'float' && isWide(from)) return (x) => wideToFloat(operand(x) as bigint);
  if (to === 'float') return (x) => Math.fround((operand(x) as number) * scale);
  if (to === '_Accum') {
    return (x) => {
      const value = operand(x);
      if (value >= 65536 || value < -65536) onOverflow(node);
      return isInteger(from) ? low32(value) << 15 : realToAccum(value as number);
    };
  }
  const whole = isInteger(from) ? operand : truncation(node, operand as Real, onOverflow);
  if (to === 'long long') return (x) => BigInt.asIntN(64, BigInt(whole(x)));
  if (to === 'unsigned long long') return (x) => BigInt.asUintN(64, BigInt(whole(x)));
  const spare = node.narrow ? 32 - NARROW_BITS[node.narrow] : 0;
  if ((node.narrow ?? to).startsWith('u')) return (x) => (low32(whole(x)) << spare) >>> spare;
  return (x) => (low32(whole(x)) << spare) >> spare;
}

/** Toward zero. Too large a value saturates; a negative one bound for an unsigned type goes on to wrap. */
function truncation(node: Of<'convert'>, operand: Real, onOverflow: OnOverflow): Evaluator {
  if (node.operand.type === '_Accum') return (x) => Math.trunc(operand(x) / ACCUM_ONE);
  const bits = isWide(node.type) ? 64 : 32;
  const unsigned = node.type.startsWith('unsigned');
  const [lowest, ceiling] = [-(2 ** (bits - 1)), 2 ** (unsigned ? bits : bits - 1)];
  const highest = bits === 64 ? BigInt(ceiling) - 1n : ceiling - 1;
  return (x) => {
    const whole = Math.trunc(operand(x));
    if (whole < ceiling && whole >= (unsigned ? 0 : lowest)) return whole;
    onOverflow(node);
    return whole >= ceiling ? highest : Math.max(whole, lowest);
  };
}

function low32(value: Value): number {
  return typeof value === 'bigint' ? Number(BigInt.asIntN(32, value)) : value | 0;
}

/** Going through a double would round twice, so bits that it would drop are folded into one sticky bit. */
function wideToFloat(value: bigint): number {
  const fitsDouble = value === BigInt.asIntN(53, value);
  return Math.fround(Number(fitsDouble || (value & 0x7ffn) === 0n ? value : (value & ~0x7ffn) | 0x800n));
}

function unary(node: Of<'unary'>, operand: Evaluator, onOverflow: OnOverflow): Evaluator {
  if (node.operator === '!') return (x) => (operand(x) ? 0 : 1);
  if (node.type === 'float' || node.type === 'double') return (x) => -operand(x);
  const wrap = wrapper(node, onOverflow);
  return node.operator === '~' ? (x) => wrap(~operand(x)) : (x) => wrap(-operand(x));
}

function call(node: Of<'call'>, [first, second]: Real[]): Real {
  const apply = MATHS[node.name];
  const single = node.type === 'float';
  return (x) => {
    const argument = first(x);
    const result = apply(argument, second ? second(x) : 0);
    if (Number.isNaN(result)) throw new TextError(`${node.name} of ${argument} is not a number (NaN)`, node.offset);
    return single ? Math.fround(result) : result;
  };
}

function binary(node: Of<'binary'>, left: Evaluator, rawRight: Evaluator, onOverflow: OnOverflow): Evaluator {
  const { operator, type } = node;
  const right = guardRight(node, rawRight);
  if (operator === '&&') return (x) => (left(x) && right(x) ? 1 : 0);
  if (operator === '||') return (x) => (left(x) || right(x) ? 1 : 0);
  if (isComparison(operator)) {
    const compare = COMPARISONS[operator];
    if (node.left.type === node.right.type) return (x) => Number(compare(left(x), right(x)));
    const [a, b] = [asRaw(node.left.type, left as Real), asRaw(node.right.type, right as Real)];
    return (x) => Number(compare(a(x), b(x)));
  }
  if (type === 'float' || type === 'double') return realOperation(node, left as Real, right as Real);
  const wrap = wrapper(node, onOverflow);
  if (isWide(type)) {
    const apply = WIDE_OPERATIONS[operator];
    return (x) => wrap(apply(left(x) as bigint, BigInt(right(x))));
  }
  const mixesFixedPoint = type === '_Accum' && operator.length === 1;
  const exact = (mixesFixedPoint ? accumOperation : integerOperation)(node, left as Real, right as Real);
  return (x) => wrap(exact(x));
}

/** Refuses a zero divisor, and a shift that each chip and optimiser answers differently. */
function guardRight({ operator, offset, type }: Of<'binary'>, right: Evaluator): Evaluator {
  if (operator === '/' || operator === '%') {
    return (x) => {
      const divisor = right(x);
      if (!divisor) throw new TextError('division by zero', offset);
      return divisor;
    };
  }
  if (operator !== '<<' && operator !== '>>') return right;
  const bits = isWide(type) ? 64 : 32;
  return (x) => {
    const count = Number(right(x));
    if (count >= 0 && count < bits) return count;
    throw new TextError(`C does not define shifting a ${bits}-bit value by ${count} (2³² is 4294967296.0)`, offset);
  };
}

function realOperation({ operator, type, offset }: Of<'binary'>, a: Real, b: Real): Real {
  const single = type === 'float';
  const round = (value: number): number => {
    if (Number.isNaN(value)) throw new TextError(`"${operator}" gives NaN, because a value is infinite`, offset);
    return single ? Math.fround(value) : value;
  };
  if (operator === '+') return (x) => round(a(x) + b(x));
  if (operator === '-') return (x) => round(a(x) - b(x));
  return operator === '*' ? (x) => round(a(x) * b(x)) : (x) => round(a(x) / b(x));
}

/** Stands in for a result that may pass 53 bits: it has the same low word, and overflows if the result does. */
function standIn(estimate: number, lowWord: number): number {
  return Math.abs(estimate - lowWord) < 2 ? lowWord : lowWord + 2 ** 32;
}

function integerOperation({ operator, type }: Of<'binary'>, a: Real, b: Real): Real {
  const multiply = (p: number, q: number): number => standIn(p * q, Math.imul(p, q));
  const operations: Record<string, Real> = {
    '+': (x) => a(x) + b(x),
    '-': (x) => a(x) - b(x),
    '*': (x) => multiply(a(x), b(x)),
    '/': (x) => Math.trunc(a(x) / b(x)),
    '%': (x) => a(x) % b(x),
    '&': (x) => a(x) & b(x),
    '|': (x) => a(x) | b(x),
    '^': (x) => a(x) ^ b(x),
    '<<': (x) => a(x) * 2 ** b(x),
    '>>': type === 'unsigned' ? (x) => a(x) >>> b(x) : (x) => a(x) >> b(x),
  };
  return operations[operator];
}

function asRaw(type: Type, operand: Real): Real {
  return type === '_Accum' ? operand : (x) => operand(x) * ACCUM_ONE;
}

function accumOperation(node: Of<'binary'>, left: Real, right: Real): Real {
  const mixed = node.left.type !== node.right.type;
  if (node.operator === '*' && mixed) return integerOperation(node, left, right);
  const [a, b] = [asRaw(node.left.type, left), asRaw(node.right.type, right)];
  if (node.operator === '+' || node.operator === '-') return integerOperation(node, a, b);
  return (x) => {
    const [p, q] = [a(x), b(x)];
    if (node.operator === '*') return standIn((p * q) / ACCUM_ONE, multiplyAccum(p, q));
    // With an integer on one side GCC divides with 31 fraction bits and then shifts, which floors.
    const lowWord = mixed ? low32(((BigInt(p) << 31n) / BigInt(q)) >> 16n) : divideAccum(p, q);
    return standIn((p * ACCUM_ONE) / q, lowWord);
  };
}
