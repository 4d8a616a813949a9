// A Tektronix ISF file in; its waveform in volts out. It is the scope's own answer to WFMOutpre? and CURVe?.

import { InputError } from '../../errors.js';
import { roomFor } from '../../signal.js';
import { significant } from '../../units.js';
import { asciiAt, type Bytes, describeDamage, type ReadOptions, type Recording, viewOf } from '../recording.js';

export function readIsf(bytes: Bytes, { warn }: ReadOptions): Recording {
  const head = asciiAt(bytes.read(0, 4096), 0, 4096);
  const curve = /:CURVE? +#(\d)/i.exec(head);
  if (!curve) throw new InputError('this ISF file has no binary curve. Save it again as ISF, or as CSV.');
  // A keyword may be cut to its first letters, and the last statement of it holds.
  const field = (short: string): string =>
    [...head.slice(0, curve.index).matchAll(new RegExp(`[:;]${short}\\w* +([^;]*)`, 'gi'))].at(-1)?.[1] ?? '';
  const [width, interval, gain, offset, zero] = ['BYT_N', 'XIN', 'YMU', 'YOF', 'YZE'].map((name) =>
    Number(field(name)),
  );
  const kind = `${field('BN_F').toUpperCase().slice(0, 2)}${width}`;
  const isLittle = /^LSB/i.test(field('BYT_O'));
  const readers: Record<string, (view: DataView, at: number) => number> = {
    RI1: (view, at) => view.getInt8(at),
    RP1: (view, at) => view.getUint8(at),
    RI2: (view, at) => view.getInt16(at, isLittle),
    RP2: (view, at) => view.getUint16(at, isLittle),
    FP4: (view, at) => view.getFloat32(at, isLittle) || 0,
  };
  if (
    !readers[kind] ||
    !(interval > 1e-15 && interval < 1e6) ||
    !(Math.abs(gain) + Math.abs(offset) + Math.abs(zero) < 1e9)
  )
    throw new InputError("this ISF file's header does not say how to read its curve. Save it again.");
  if (/^"?hz/i.test(field('XUN'))) throw new InputError('this ISF file holds a spectrum, not samples in time.');

  const start = curve.index + curve[0].length + Number(curve[1]);
  const stated = Number(head.slice(start - Number(curve[1]), start));
  // An envelope has a lowest and a highest point for each time.
  const points = /^ENV/i.test(field('PT_F')) ? 2 : 1;
  const length = Math.floor(Math.min(stated, bytes.length - start) / width / points);
  if (!(length > 0)) throw new InputError('this ISF file holds no samples.');
  const rate = significant(1 / interval / points, 9);
  if (bytes.length - start < stated) warn(describeDamage(length / rate));
  const read = (from: number, to: number, scratch?: Float32Array): Float32Array => {
    const view = viewOf(bytes.read(start + from * width * points, (to - from) * width * points));
    const pointAt = (i: number): number => readers[kind](view, i * width);
    return roomFor(to - from, scratch).map(
      (_, i) => ((pointAt(i * points) + pointAt(i * points + points - 1)) / 2 - offset) * gain + zero,
    );
  };
  return {
    kind: 'scope',
    channels: [{ rate, length, unit: 'volt', read }],
    channelNames: [/^"?(\w+)/.exec(field('WFI'))?.[1] ?? 'Channel 1'],
  };
}
