import type { SpectrogramSettings } from '../../analysis/spectrogram.js';
import { WINDOW_NAMES } from '../../analysis/windows.js';
import { COLOUR_MAP_NAMES } from '../../figure/plots/colours.js';
import type { SpectrogramStyle } from '../../figure/plots/spectrogram.js';
import {
  choice,
  decibels,
  grouped,
  type Option,
  readQuantity,
  SECONDS,
  toggle,
  type Values,
  within,
} from './options.js';
import { FREQUENCY_OPTIONS, PAGE_OPTIONS } from './shared-options.js';

const windowLength: Option<SpectrogramSettings> = {
  describe: 'A time such as 10ms (the default), or a number of samples',
  placeholder: 'LENGTH',
  parse: (value) =>
    /^\d+$/.test(value)
      ? { windowSamples: Number(value) }
      : { windowSeconds: within(readQuantity(value, SECONDS), value, { min: 1e-9, example: '10ms or 512' }) },
};

const overlap: Option<number> = {
  describe: 'How much of a frame the next one covers, as 0.75 or 75% (default: to suit the picture)',
  placeholder: 'SHARE',
  parse(value): number {
    const share = readQuantity(value, { '': 1, '%': 0.01 });
    return within(share >= 1 && !value.includes('%') ? share / 100 : share, value, {
      min: 0,
      max: 0.995,
      example: '0.75 or 75%',
    });
  },
};

/** The flags of every figure that has a spectrogram in it. */
export const SPECTROGRAM_OPTIONS = {
  ...grouped('Spectrogram', {
    window: choice(WINDOW_NAMES, 'The window (default hann)'),
    windowLength,
    overlap,
    dbRange: decibels('How far under the peak the colours reach'),
    absolute: toggle('Colour by true level: dBV for volts, dBFS for audio'),
    linearPower: toggle('Colour by power, not by decibels'),
    colormap: choice(COLOUR_MAP_NAMES, 'The colour map (default magma)'),
  }),
  ...FREQUENCY_OPTIONS,
  ...PAGE_OPTIONS,
};

export function styleOf<V extends Values<typeof SPECTROGRAM_OPTIONS>>(given: V): V & SpectrogramStyle {
  return { ...given, ...given.windowLength };
}
