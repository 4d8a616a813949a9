import { TextError } from '../../src/errors.js';
import { parseFormula, TICK_NAMES } from '../../src/song/formula.js';
import { convert, typeFormula } from '../../src/synth/c/expression.js';
import { calculation } from '../../src/synth/dds/pitch.js';
import { dice } from './bench.js';

const COMPILERS = { pic32: { doubleBits: 32, hasAccum: true }, rp2040: { doubleBits: 64, hasAccum: false } };

export function compile(text, board, storage = 'double') {
  return calculation(convert(typeFormula(parseFormula(text, TICK_NAMES), 'int', COMPILERS[board]), storage));
}

/** Random C. Brackets are often left out, so that precedence is tested too. */
function randomFormula({ one, whole, between }, board) {
  const loose = (text) => one(`(${text})`, `(${text})`, text);
  const pick = (...makers) => one(...makers)();
  const integer = (depth) => {
    if (depth === 0)
      return one(
        'x',
        'x',
        `${whole(1, 6000)}`,
        `0x${whole(1, 4095).toString(16)}`,
        `${whole(1, 99)}u`,
        `0${whole(1, 7)}7`,
        '4294967296',
        `${whole(2, 9)}LL`,
      );
    const [a, b] = [integer(depth - 1), integer(depth - 1)];
    const comparison = one('<', '>', '<=', '>=', '==', '!=');
    return pick(
      () => loose(`${a} ${one('+', '-', '*', '/', '%', '&', '|', '^', '&&', '||')} ${b}`),
      () => `(${a} ${one('<<', '>>')} ${whole(0, 9)})`,
      () => `(${one(integer, real)(depth - 1)} ${comparison} ${one(integer, real)(depth - 1)})`,
      () => `(${any(depth - 1)} ${comparison} x % 9)`,
      () => `${one('- ', '~', '!')}(${a})`,
      () => `(${one('int', 'unsigned', 'short', 'uint8_t', 'long long', 'unsigned int')})(${any(depth - 1)})`,
    );
  };
  const real = (depth) => {
    if (depth === 0)
      return one(
        'M_PI',
        between(0.1, 3000).toFixed(3),
        `${between(1, 9).toFixed(2)}e-${whole(1, 5)}`,
        `${between(0.1, 9).toFixed(4)}f`,
        '(float)x',
      );
    const [a, b] = [real(depth - 1), any(depth - 1)];
    const suffix = one('', 'f');
    return pick(
      () => loose(`${a} ${one('+', '-', '*', '/')} ${b}`),
      () => loose(`${b} ${one('+', '-', '*', '/')} ${a}`),
      () => `${one('sin', 'cos', 'tan', 'atan', 'exp', 'log', 'sqrt', 'fabs', 'floor')}${suffix}(${b})`,
      () => `pow${suffix}(${b}, ${one('2', '0.5', '1.3f', '3')})`,
      () => `(${one('float', 'double')})(${b})`,
      () => `(${integer(depth - 1)} ? ${a} : ${one(integer, real)(depth - 1)})`,
    );
  };
  // Each leaf varies with x: GCC regroups a product that holds two constants, which is a documented limit.
  const accum = (depth) => {
    if (depth === 0)
      return one(
        `(_Accum)(x % ${whole(2, 90)} - ${whole(0, 40)})`,
        `(_Accum)(x * ${between(-0.02, 0.02).toFixed(5)} + ${between(0.1, 3).toFixed(2)})`,
      );
    const [a, b] = [
      accum(depth - 1),
      one(accum(depth - 1), accum(depth - 1), `(x % ${whole(2, 99)} - ${whole(0, 9)})`),
    ];
    return pick(
      () => `(${a} ${one('+', '-', '*', '/')} ${b})`,
      () => `(${b} ${one('+', '-', '*', '/')} ${a})`,
      () => `(${a} ${one('+', '-', '/')} ${one(`${between(0.1, 90).toFixed(3)}k`, whole(2, 99))})`,
      // GCC 12 crashes on an _Accum that is shifted twice.
      () => `(${accum(0)} ${one('<<', '>>')} ${whole(1, 4)}) + ${a}`,
    );
  };
  const any = (depth) => one(integer, real, real, ...(board === 'pic32' ? [accum] : []))(depth);
  return any(whole(1, 4));
}

/** Formulas whose value C defines, and which varies, at each of `ticks`. */
export function definedFormulas(board, count, ticks, seed) {
  const roll = dice(seed);
  const formulas = [];
  while (formulas.length < count) {
    const text = randomFormula(roll, board);
    try {
      const { at, overflows } = compile(text, board, 'float');
      const values = ticks.map((x) => at(x));
      if (overflows.size === 0 && values.every(Number.isFinite) && new Set(values).size > 1)
        formulas.push({ text, values });
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
    }
  }
  return formulas;
}
