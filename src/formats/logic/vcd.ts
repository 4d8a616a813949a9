// A value change dump (IEEE 1364), as Wokwi and PulseView write it, in; its one-bit wires out.

import { InputError } from '../../errors.js';
import type { Bytes } from '../recording.js';
import { linesOf } from '../text.js';
import type { PinCapture } from './pins.js';

const UNITS: Record<string, number> = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, ps: 1e-12, fs: 1e-15 };

export function vcdPins(bytes: Bytes): PinCapture {
  const lines = linesOf(bytes);
  const [header, body] = lines.excerpt(0, 1 << 18).split('$enddefinitions');
  const [, count, unit] = /\$timescale\s+(\d+)\s*([munpf]?s)\b/.exec(header) ?? [];
  if (body === undefined || !Number(count))
    throw new InputError('this VCD has no timescale, or is cut short in its header.');
  const wires = [...header.matchAll(/\$var\s+\w+\s+1\s+(\S+)\s+(.*?)\s*\$end/g)].slice(0, 32);
  const bits = new Map<string, number>();
  for (const [pin, [, code]] of wires.entries()) bits.set(code, (bits.get(code) ?? 0) | (1 << pin));

  const replay: PinCapture['replay'] = (visit) => {
    let [ticks, levels, told, hasLevels] = [0, 0, Number.NaN, false];
    let [isBody, isComment, vector] = [false, false, ''];
    const tell = (): unknown => {
      if (!hasLevels || levels === told) return false;
      told = levels;
      return visit(ticks * Number(count) * UNITS[unit], levels);
    };
    for (const chunk of lines.chunks()) {
      for (const token of chunk.split(/\s+/)) {
        if (!isBody || isComment) {
          isBody ||= token === '$enddefinitions';
          isComment &&= token !== '$end';
        } else if (!vector && token[0] === '#') {
          const next = Number(token.slice(1));
          // A file that is cut short ends in part of a time.
          if (!(next >= ticks)) return tell();
          if (next > ticks && tell()) return;
          ticks = next;
        } else if (!vector && /^[br]/i.test(token)) {
          vector = token;
        } else {
          isComment = !vector && token === '$comment';
          const mask = bits.get(vector ? token : token.slice(1)) ?? 0;
          levels = (vector ? vector.at(-1) : token[0]) === '1' ? levels | mask : levels & ~mask;
          [hasLevels, vector] = [hasLevels || mask !== 0, ''];
        }
      }
    }
    tell();
  };
  return { names: wires.map(([, , name]) => name), replay };
}
