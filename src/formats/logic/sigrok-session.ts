// A sigrok session (.sr) in; its logic pins out. It is a ZIP of a text of settings and of the samples, in numbered parts.

import { unzipSync } from 'fflate';
import { InputError } from '../../errors.js';
import type { Bytes } from '../recording.js';
import { bitOf, type PinCapture } from './pins.js';

const RATE_UNITS: Record<string, number> = { '': 1, k: 1e3, M: 1e6, G: 1e9 };
const LARGEST_PART = 2 ** 28;

export function sessionPins(bytes: Bytes): PinCapture {
  const zip = bytes.read(0, bytes.length);
  const parts: string[] = [];
  const unpack = (wanted: string): Uint8Array | undefined => {
    try {
      const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
        if (wanted === 'metadata' && /^logic-1(-\d+)?$/.test(name)) parts.push(name);
        return name === wanted && originalSize < LARGEST_PART;
      };
      return unzipSync(zip, { filter })[wanted];
    } catch {
      return undefined;
    }
  };
  const settings = new TextDecoder().decode(unpack('metadata'));
  const [, digits, prefix] = /^samplerate *= *([\d.]+) *([kMG]?)/m.exec(settings) ?? [];
  const [rate, width] = [Number(digits) * RATE_UNITS[prefix], Number(/^unitsize *= *(\d+)/m.exec(settings)?.[1])];
  if (!(rate > 0 && width > 0) || parts.length === 0)
    throw new InputError(
      'this ZIP is no sigrok session with logic pins, or it is damaged. Unpack it, or save the session again.',
    );
  const probes = [...settings.matchAll(/^probe(\d+) *= *(.*)$/gm)]
    .map(([, number, name]) => ({ bit: Number(number) - 1, name: name.trim() }))
    .filter(({ bit }) => bit >= 0 && bit < 32);
  parts.sort((a, b) => a.length - b.length || a.localeCompare(b));

  const replay: PinCapture['replay'] = (visit) => {
    let [before, count] = [Number.NaN, 0];
    const mask = probes.reduce((all, { bit }) => all | (1 << bit), 0);
    for (const part of parts) {
      const samples = unpack(part);
      if (!samples) throw new InputError(`this sigrok session's part ${part} is damaged, or larger than 256 MB.`);
      for (let at = 0; at + width <= samples.length; at += width, count++) {
        let raw = samples[at];
        for (let byte = 1; byte < width && byte < 4; byte++) raw |= samples[at + byte] << (8 * byte);
        if ((raw & mask) === before) continue;
        before = raw & mask;
        if (
          visit(
            count / rate,
            probes.reduce((levels, { bit }, pin) => levels | (bitOf(raw, bit) << pin), 0),
          )
        )
          return;
      }
    }
  };
  return { names: probes.map(({ name }) => name), replay };
}
