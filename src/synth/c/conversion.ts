import { accumToInt, realToAccum } from './accum.js';
import {
  type Evaluator,
  type Expression,
  fractionBits,
  isInteger,
  isWide,
  type OnOverflow,
  type Value,
} from './expression.js';

type Conversion = Extract<Expression, { kind: 'convert' }>;

const NARROW_BITS = { int8_t: 8, uint8_t: 8, int16_t: 16, uint16_t: 16 };

export function conversion(node: Conversion, operand: Evaluator, onOverflow: OnOverflow): Evaluator {
  const [from, to] = [node.operand.type, node.type];
  const scale = 2 ** -fractionBits(from);
  if (to === 'double') return (x) => Number(operand(x)) * scale;
  if (to === 'float' && isWide(from)) return (x) => wideToFloat(operand(x) as bigint) * scale;
  if (to === 'float') return (x) => Math.fround((operand(x) as number) * scale);
  // Only integers and _Accum are ever widened to it.
  if (to === 'long _Accum') return (x) => BigInt(operand(x)) << BigInt(31 - fractionBits(from));
  if (to === '_Accum') {
    return (x) => {
      const value = operand(x);
      if (value >= 65536 / scale || value < -65536 / scale) onOverflow(node);
      if (from === 'long _Accum') return low32((value as bigint) >> 16n);
      return isInteger(from) ? low32(value) << 15 : realToAccum(value as number);
    };
  }
  const whole = isInteger(from) ? operand : truncation(node, operand, onOverflow);
  if (to === 'long long') return (x) => BigInt.asIntN(64, BigInt(whole(x)));
  if (to === 'unsigned long long') return (x) => BigInt.asUintN(64, BigInt(whole(x)));
  const spare = node.narrow ? 32 - NARROW_BITS[node.narrow] : 0;
  if ((node.narrow ?? to).startsWith('u')) return (x) => (low32(whole(x)) << spare) >>> spare;
  return (x) => (low32(whole(x)) << spare) >> spare;
}

/** Toward zero. Too large a value saturates; a negative one bound for an unsigned type clamps or goes on to wrap. */
function truncation(node: Conversion, operand: Evaluator, onOverflow: OnOverflow): Evaluator {
  if (node.operand.type === '_Accum') return (x) => accumToInt(operand(x) as number);
  if (node.operand.type === 'long _Accum') return (x) => (operand(x) as bigint) / 2n ** 31n;
  const bits = isWide(node.type) ? 64 : 32;
  const [lowest, ceiling] = [-(2 ** (bits - 1)), 2 ** (node.type.startsWith('u') ? bits : bits - 1)];
  const highest = bits === 64 ? BigInt(ceiling) - 1n : ceiling - 1;
  const ownBits = node.narrow ? NARROW_BITS[node.narrow] : bits;
  const ownLowest = (node.narrow ?? node.type).startsWith('u') ? 0 : -(2 ** (ownBits - 1));
  const ownCeiling = ownLowest + 2 ** ownBits;
  return (x) => {
    const whole = Math.trunc(operand(x) as number);
    if (whole >= ownLowest && whole < ownCeiling) return whole;
    onOverflow(node);
    return whole >= ceiling ? highest : Math.max(whole, node.clamps && ownLowest === 0 ? 0 : lowest);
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
