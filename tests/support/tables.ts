import { formatWord } from '../../src/units.js';

/** The project's own samples, laid out as each instrument lays out its export. */

export const VOLTS = Array.from({ length: 60 }, (_, i) => Number((1.5 * Math.sin(i / 3)).toFixed(3)));
const rows = (write) => VOLTS.map((volts, i) => write(volts, i * 3.2e-6 - 0.1, i)).join('\n');
const TEK_LABELS = [
  'Record Length,6.0e+01',
  'Sample Interval,3.2e-06',
  'Trigger Point,2.4e+01',
  ',',
  'Source,CH2',
  'Vertical Units,V',
  'Vertical Scale,0.5',
];

/** Each is at 312.5 kHz. The name after the text is channel 1's. */
export const SCOPE_TABLES = {
  WaveForms: [
    `#Digilent WaveForms Oscilloscope Acquisition\n#Sample rate: 312500Hz\n\nTime (s),Channel 1 (V),Channel 2 (V)\n${rows((v, t) => `${t},${v},0.1`)}`,
    'Channel 1',
  ],
  'Tektronix, with a preamble and rounded times': [
    `Model,MSO\nSample Interval,3.2e-06,\nRecord Length,60,\nTIME,CH1,CH1 Peak Detect\n${rows((v, t) => `${(t - 0.1).toExponential(5)},${v},9`)}`,
    'CH1',
  ],
  'Tektronix, side by side': [rows((v, t, i) => `${TEK_LABELS[i] ?? ','},, ${t.toFixed(12)}, ${v},`), 'CH2'],
  'Rigol, with a sequence': [
    `X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1.0e-01,3.2e-06\n${rows((v, _t, i) => `${i},${v.toExponential(3)},0.0e+00,`)}`,
    'CH1',
  ],
  'Rigol, with times': [`X,CH3,\nSecond,Volt,\n${rows((v, t) => `${t.toExponential(7)},${v},`)}`, 'CH3'],
  Siglent: [
    `Record Length,Analog:60\nSample Interval,CH1:0.0000032000000\nHorizontal Units,us,,,\nSource,CH1\nSecond,Volt\n${rows((v, t) => ` ${t.toFixed(11)},${v}`)}`,
    'CH1',
  ],
  'Keysight, with empty first rows': [
    `x-axis,1,2\nsecond,Volt,Volt\n-100.0032E-03,,\n${rows((v, t) => `${(1000 * t).toFixed(4)}E-03,${v < 0 ? '' : '+'}${v}E+00,+0.0E+00`)}`,
    'Channel 1',
  ],
  'plain columns': [rows((v, t) => `${t.toFixed(7)} ${v}`), 'Channel 1'],
  'µs and mV in the header': [
    `Lab 1\nt [µs],probe (mV)\n${rows((v, t) => `${(1e6 * t).toFixed(1)},${(1000 * v).toFixed(1)}`)}`,
    'probe',
  ],
  'a row of units': [`Time,Channel A\n(ms),(V)\n\n${rows((v, t) => `${(1e3 * t).toFixed(4)},${v}`)}`, 'Channel A'],
  'an index before the time': [`,time_s,out\n${rows((v, t, i) => `${i},${t},${v}`)}`, 'out'],
};

const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, '0');
const bytesOf = (sent) =>
  sent.flatMap(({ word, seconds }, packet) =>
    [word >> 8, word & 0xff].map((byte, i) => ({ byte, seconds: seconds + i * 8e-7, packet })),
  );
const logic2 = (sent, time, value) =>
  `name,type,start_time,duration,"mosi"\n${bytesOf(sent)
    .map(
      ({ byte, seconds }, i) =>
        `${i % 2 ? '' : `"SPI","enable",${time(seconds)},1e-8,\n`}"SPI","result",${time(seconds)},7e-7,${value(byte)}`,
    )
    .join('\n')}`;

/** Each takes a list of `{ word, seconds }`. */
export const SPI_LOGS = {
  'Logic 1, hex words': (sent) =>
    `Time [s],Packet ID,MOSI,MISO\n${sent.map(({ word, seconds }, i) => `${seconds.toFixed(9)},${i},${formatWord(word)},0x0000`).join('\n')}`,
  'Logic 1, decimal bytes': (sent) =>
    `Time [s],Packet ID,MOSI,MISO\n${bytesOf(sent)
      .map(({ byte, seconds, packet }) => `${seconds.toFixed(9)},${packet},${byte},0`)
      .join('\n')}`,
  'Logic 1, no header': (sent) =>
    bytesOf(sent)
      .map(({ byte, seconds, packet }) => `${seconds.toFixed(9)},${packet},0x${hex(byte, 2)},0xFF`)
      .join('\n'),
  'Logic 1, decimal with no header': (sent) =>
    sent.map(({ word, seconds }, i) => `${seconds.toFixed(9)},${i},${word},0`).join('\n'),
  'Logic 2': (sent) =>
    logic2(
      sent,
      (seconds) => seconds.toFixed(9),
      (byte) => `0x${hex(byte, 2)}`,
    ),
  'Logic 2, ISO times over midnight': (sent) =>
    logic2(
      sent,
      (seconds) =>
        `${seconds < 0.002 ? '2025-12-31T23:59:59' : '2026-01-01T00:00:00'}${((0.998 + seconds) % 1).toFixed(9).slice(1)}+00:00`,
      String,
    ),
  'Logic 1, decimal with no MISO or chip select': (sent) =>
    sent.map(({ word, seconds }) => `${seconds.toFixed(9)},,${word},`).join('\n'),
  'Logic 1, decoded results': (sent) =>
    sent.map(({ word, seconds }) => `${seconds.toFixed(9)},SPI,MOSI: ${formatWord(word)};  MISO: 0x0000`).join('\n'),
  'times in ms, with latency': (sent) =>
    `Time [ms],MOSI\n${sent.map(({ word, seconds }, i) => `${(1000 * seconds + ((i >> 1) % 3) * 0.0015).toFixed(6)},${word}`).join('\n')}`,
  'a pair of bytes to a row': (sent) =>
    sent.map(({ word }) => `0x${hex(word >> 8, 2)},0x${hex(word & 0xff, 2)}`).join('\n'),
  'PulseView, with MISO first': (sent) =>
    ['MISO', 'MOSI']
      .flatMap((pin) => sent.map(({ word }) => `SPI: ${pin} data: ${hex(pin === 'MOSI' ? word : 0, 4)}`))
      .join('\n'),
  'sigrok words': (sent) => sent.map(({ word }) => `spi-1: ${hex(word, 4)}`).join('\n'),
  'sigrok bytes, opening on a low byte': (sent) =>
    ['spi-1: 00', ...bytesOf(sent).map(({ byte }) => `spi-1: ${hex(byte, 2)}`)].join('\n'),
  'sigrok transfers with sample numbers': (sent) =>
    sent
      .map(
        ({ word, seconds }) =>
          `${Math.round(24e6 * seconds)}-${Math.round(24e6 * seconds) + 40} spi-1: ${hex(word >> 8, 2)} ${hex(word & 0xff, 2)}`,
      )
      .join('\n'),
};

/** The words in a rendered CSV's rows, with channel B's a little after channel A's. */
export function wordsSent(csvRows, speed = 1) {
  return csvRows.flatMap(([, seconds, , , ...words]) =>
    words.flatMap((word, i) => (word ? [{ word: Number(word), seconds: Number(seconds) / speed + i * 2.4e-6 }] : [])),
  );
}
