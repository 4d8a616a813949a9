import { PRECEDENCE } from '../song/formula.js';
import { type Expression, isComparison, isInteger, type Type } from '../synth/c/expression.js';

/** Writes a typed formula as C99 that means the same to every compiler: each type and conversion is spelled out. Only -ffast-math can change it. */

export const C_TYPES: Record<string, string> = {
  int: 'int32_t',
  unsigned: 'uint32_t',
  'long long': 'int64_t',
  'unsigned long long': 'uint64_t',
  float: 'float',
  double: 'double',
  _Accum: 'int32_t',
};
const INTEGER_SUFFIXES: Partial<Record<Type, string>> = {
  unsigned: 'u',
  'long long': 'LL',
  'unsigned long long': 'ULL',
};

/**
 * `_Accum` is not C99, so its arithmetic is done on raw 16.15 values. Each is written out only if a formula
 * calls it.
 */
export function accumFunctions(prefix: string): Record<string, string> {
  return {
    [`${prefix}_accum_mul`]: `/* _Accum times _Accum. Ties round upward. */
static int32_t ${prefix}_accum_mul(int32_t a, int32_t b) {
    return (int32_t)(((int64_t)a * b + 16384) >> 15);
}`,
    [`${prefix}_accum_div`]: `/* _Accum over _Accum, toward zero. */
static int32_t ${prefix}_accum_div(int32_t a, int32_t b) {
    return (int32_t)((int64_t)a * 32768 / b);
}`,
  };
}

/** C text, and how tightly it binds. */
interface Code {
  text: string;
  level: number;
}

const [CHOICE, SUM, UNARY, ATOM] = [0, PRECEDENCE.get('+') as number, 11, 12];

function within({ text, level }: Code, least: number): string {
  return level >= least ? text : `(${text})`;
}

function cast(type: string, operand: Code): Code {
  return { text: `(${type})${within(operand, UNARY)}`, level: UNARY };
}

function atom(text: string): Code {
  return { text, level: ATOM };
}

function infix(left: Code, operator: string, right: Code): Code {
  const level = PRECEDENCE.get(operator) as number;
  // Compilers warn unless everything but plain arithmetic is bracketed.
  const [leftLeast, rightLeast] =
    level >= SUM ? [level, level + 1] : isComparison(operator) ? [SUM, SUM] : [UNARY, UNARY];
  return { text: `${within(left, leftLeast)} ${operator} ${within(right, rightLeast)}`, level };
}

function realLiteral(value: number, type: Type): Code {
  let digits = 1;
  const holds = (): boolean => (type === 'float' ? Math.fround : Number)(Number(value.toPrecision(digits))) === value;
  while (!holds()) digits++;
  const short = Number.isInteger(value) && value < 1e15 ? value : Number(value.toPrecision(digits));
  const text = short !== 0 && short < 0.01 ? short.toExponential() : String(short);
  const literal = /[.e]/.test(text) ? text : `${text}.0`;
  // -fsingle-precision-constant would make a bare literal a float, but leaves a long double alone.
  return type === 'float' ? atom(`${literal}f`) : cast('double', atom(`${literal}L`));
}

export function writeExpression(root: Expression, variable: string, prefix: string): string {
  const truth = (node: Expression): Code => {
    const isTruth = 'operator' in node && (isComparison(node.operator) || ['&&', '||', '!'].includes(node.operator));
    return isTruth ? write(node) : infix(write(node), '!=', atom('0'));
  };

  function write(node: Expression): Code {
    switch (node.kind) {
      case 'constant':
        if (node.type === 'float' || node.type === 'double') return realLiteral(node.value as number, node.type);
        return atom(`${node.value}${INTEGER_SUFFIXES[node.type] ?? ''}`);
      case 'variable':
        return atom(variable);
      case 'convert':
        return conversion(node);
      case 'unary':
        return {
          text: node.operator + within(node.operator === '!' ? truth(node.operand) : write(node.operand), ATOM),
          level: UNARY,
        };
      case 'binary':
        return binary(node);
      case 'choice':
        return {
          text: `${within(truth(node.condition), 1)} ? ${within(write(node.ifTrue), 1)}\n         : ${write(node.ifFalse).text}`,
          level: CHOICE,
        };
      case 'call': {
        if (node.name === 'abs') return atom(`abs(${write(node.operands[0]).text})`);
        // Rounding the double result is what the model does; libraries' float functions differ in the last bit.
        const operands = node.operands.map(
          (operand) => (node.type === 'float' ? cast('double', write(operand)) : write(operand)).text,
        );
        const call = atom(`${node.name}(${operands.join(', ')})`);
        return node.type === 'float' ? cast('float', call) : call;
      }
    }
  }

  function conversion({ type, operand, narrow }: Extract<Expression, { kind: 'convert' }>): Code {
    const isReal = type === 'float' || type === 'double';
    if (type === '_Accum')
      return cast(
        'int32_t',
        infix(write(operand), '*', isInteger(operand.type) ? atom('32768') : realLiteral(32768, operand.type)),
      );
    if (operand.type === '_Accum') {
      return isReal
        ? infix(cast(type, write(operand)), '/', realLiteral(32768, type))
        : cast(narrow ?? C_TYPES[type], infix(write(operand), '/', atom('32768')));
    }
    if (type === 'float' && operand.kind === 'constant' && isInteger(operand.type))
      return realLiteral(Math.fround(Number(operand.value)), type);
    return narrow ? cast(narrow, cast('int32_t', write(operand))) : cast(C_TYPES[type], write(operand));
  }

  function binary({ operator, left, right }: Extract<Expression, { kind: 'binary' }>): Code {
    if (operator === '&&' || operator === '||') return infix(truth(left), operator, truth(right));
    if (left.type !== '_Accum' || !'*/'.includes(operator)) return infix(write(left), operator, write(right));
    return atom(`${prefix}_accum_${operator === '*' ? 'mul' : 'div'}(${write(left).text}, ${write(right).text})`);
  }

  return write(root).text;
}
