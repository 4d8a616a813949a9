import type { NoteOf } from './schema.js';
import type { Repertoire } from './song.js';

/** The built-in notes and songs. They are written exactly as a song file would write them. */

type BuiltIn<F extends Repertoire['family']> = Omit<Repertoire<F>, 'name'>;

/** The cardinal of Cornell's ECE 4760 lab, for a board whose 130 ms note has `ticks` ticks. */
export function cardinalRepertoire(ticks: number, chirpConstant: string): BuiltIn<'dds'> {
  const middle = ticks / 2;
  const curvature = (260 / middle ** 2).toExponential(4);
  const notes: Record<string, NoteOf<'dds'>> = {
    swoop: { hz: `-260*sin(-M_PI/${ticks}*x) + 1740` },
    'swoop-parabola': { hz: `2000 - ${curvature}*(x - ${middle})*(x - ${middle})` },
    chirp: { hz: `${chirpConstant}*x*x + 2000` },
    silence: { silent: true },
  };
  return repertoire('dds', notes, { cardinal: '(swoop chirp silence)*6' });
}

/** The cuckoo, raven, phone call and signet use the Chirpmaker library's figures; the other birds are our own. */
export const BUZZER_REPERTOIRE: BuiltIn<'buzzer'> = repertoire(
  'buzzer',
  {
    cuck: { from: 667, steps: 1, periods: 46, pause_ms: 200 },
    oo: { from: 667 / 1.222, steps: 1, periods: 52, pause_ms: 830 },
    caw: { sweep: 'chromatic', from: 75, to: 65, steps: 8, periods: 4, duty: 20, pause_ms: 350 },
    ring: { sweep: 'sine-pi', from: 667, to: 557, steps: 2, periods: 20, pause_ms: 20 },
    'signet-dip': { sweep: 'cosine-2pi', from: 1320, to: 440, steps: 6, periods: 300, pause_ms: 1000 },
    'signet-peak': { sweep: 'cosine-2pi', from: 440, to: 1320, steps: 6, periods: 300, pause_ms: 3000 },
    tee: { sweep: 'atan-2pi', from: 3400, to: 4700, steps: 40, periods: 10, pause_ms: 40 },
    cher: { sweep: 'cosine-pi', from: 3600, to: 2900, steps: 40, periods: 9, pause_ms: 90 },
    tsip: { sweep: 'chromatic', from: 5600, to: 2800, steps: 30, periods: 5, pause_ms: 30 },
    whee: { sweep: 'atan-pi', from: 1900, to: 4200, steps: 60, periods: 9, pause_ms: 70 },
    warble: { sweep: 'sine-2pi', from: 2500, to: 3500, steps: 24, periods: 7 },
    flourish: { sweep: 'sinc-both', lobes: 4, from: 2400, to: 4400, steps: 120, periods: 6, pause_ms: 80 },
    wind: { sweep: 'sinc-rise', lobes: 5, from: 1800, to: 3400, steps: 100, periods: 6, pause_ms: 50 },
    unwind: { sweep: 'sinc-fall', lobes: 5, from: 3400, to: 1800, steps: 100, periods: 6, pause_ms: 200 },
    hoo: { sweep: 'sine-pi', from: 360, to: 420, steps: 20, periods: 5, pause_ms: 180 },
    wah: { phaser: 500, periods: 3, duty_from: 5, duty_to: 95, pause_ms: 200 },
    rest: { pause_ms: 600 },
  },
  {
    cuckoo: 'cuck oo',
    raven: 'pick(caw*2 caw*3 caw*4 caw*5)',
    'phone-call': 'ring*7',
    signet: 'signet-dip signet-peak',
    tit: '(tee cher)*4 rest',
    wren: 'whee*2 tsip*10 whee rest',
    warbler: 'warble*6 flourish*2 rest',
    starling: '(wind unwind)*2 rest',
    owl: 'hoo rest hoo*3 rest',
    concert: 'shuffle(cuckoo raven tit wren warbler starling owl)',
  },
);

export const AUDUINO_REPERTOIRE: BuiltIn<'auduino'> = repertoire(
  'auduino',
  {
    drone: { ms: 500, sync: 560, grain1: 300, decay1: 200, grain2: [100, 400], decay2: 100 },
    climb: { ms: 1500, sync: [560, 260], grain1: 220, decay1: 120, grain2: [330, 130], decay2: 60 },
  },
  { grains: 'drone climb' },
);

function repertoire<F extends Repertoire['family']>(
  family: F,
  notes: Record<string, NoteOf<F>>,
  songs: Record<string, string>,
): BuiltIn<F> {
  return { family, notes: new Map(Object.entries(notes)), songs: new Map(Object.entries(songs)) };
}
