import { InputError, type Warn } from '../errors.js';
import type { Content } from '../formats/recording.js';
import { wavChunks } from '../formats/wav/write.js';
import type { Signal } from '../signal.js';
import { selectRange } from '../source/selection.js';
import { type SongSource, type TimeRange, wholeSong } from '../source/source.js';
import type { AnalogPath } from '../synth/analog.js';
import { type Azimuths, atEars } from '../synth/head.js';
import { dacPins, samplePin } from '../synth/sampling.js';

export interface RenderSettings extends TimeRange, Partial<AnalogPath> {
  dac?: 'a' | 'b' | 'both';
  azimuth?: Azimuths;
}

export interface Rendering {
  channels: Signal[];
  wav(): Content;
  /** All that the pins do, whatever the settings. */
  csv(): Content;
}

/** A song's exact levels, or what a sound card would record if any part of the analog path is given. */
export function renderJob(song: SongSource, settings: RenderSettings, warn: Warn): Rendering {
  const { performance, range } = song;
  const { rate, lowpassHz, highpassHz } = settings;
  if (settings.azimuth && settings.dac === 'both')
    throw new InputError('--azimuth places one sound, so it does not go with --dac both.');
  const pins = dacPins(performance, settings.dac).map(
    (pin) => selectRange(samplePin(performance, pin, { rate, lowpassHz, highpassHz }), range ?? settings).signal,
  );
  const channels = settings.azimuth ? atEars(pins[0], settings.azimuth) : pins;
  return { channels, wav: () => wavChunks(channels, warn), csv: () => wholeSong(song).performance.csv() };
}
