import type { Warn } from '../errors.js';
import type { PageSettings } from '../figure/plots/page.js';
import { type FitSettings, type FittedSong, fitSong } from '../fit/fit.js';
import { shiftContour } from '../pitch-track.js';
import { secondsOf } from '../signal.js';
import { notesIn } from '../source/notes.js';
import { type SelectionSettings, select } from '../source/selection.js';
import { sourceOfText } from '../source/song-text.js';
import type { Source } from '../source/source.js';
import { roundTo } from '../units.js';
import type { Drawing } from './lanes.js';

export interface FitJobSettings extends SelectionSettings, Omit<FitSettings, 'origin'> {}

export interface Fitting {
  fitted: FittedSong;
  /** The recording above the fitted song. */
  draw(page: PageSettings): Promise<Drawing>;
}

/** A song file that imitates a recording. */
export function fitJob(source: Source, settings: FitJobSettings, warn: Warn): Fitting {
  const selection = select(source, settings, warn);
  const { signal, startSeconds } = selection;
  const seconds = secondsOf(signal);
  const notes = notesIn(source, selection)
    .map((note) => shiftContour(note, -startSeconds))
    .filter((note) => note.startSeconds >= 0);
  const origin = `${source.name}, ${roundTo(startSeconds, 3)} to ${roundTo(startSeconds + seconds, 3)} s`;
  const fitted = fitSong(notes, seconds, { ...settings, origin });
  // Playing it shows that it is a song, before anything is written.
  const song = sourceOfText(fitted.text, {}, warn);

  async function draw(page: PageSettings): Promise<Drawing> {
    const played = select(song, {}, warn);
    const lanes = [
      { label: source.name, remark: 'recording', signal, startSeconds: 0, notes },
      { label: 'Fitted song', remark: `${song.performance.board} model`, ...played, notes: notesIn(song, played) },
    ];
    const { drawLanes } = await import('./lanes.js');
    return drawLanes({ title: `Fit to ${origin}`, lanes, seconds: [0, seconds], timeName: 'Time' }, page);
  }
  return { fitted, draw };
}
