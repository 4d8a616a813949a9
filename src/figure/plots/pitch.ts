import { type Contour, lengthOf, valueAt } from '../../pitch-track.js';
import { largest, smallest } from '../../statistics.js';
import type { Scene } from '../scene.js';
import type { Range } from './axes.js';
import { drawAxes, drawGrid, frequencyAxis, LEFT_AXIS, panelAt, RIGHT_MARGIN, stackBoxes, timeAxis } from './axes.js';
import { drawPitches, lineStyle } from './contours.js';
import { Page, type PageSettings } from './page.js';
import { contourLines } from './traces.js';

export interface PitchSubject {
  title: string;
  /** Their times are seconds, or ticks. */
  curves: { label: string; notes: Contour[] }[];
  inTicks: boolean;
}

/** Each note's pitch less the first source's, wherever both sound. */
function differences(first: Contour[], notes: Contour[]): Contour[] {
  return notes.flatMap((note) =>
    first.flatMap((other) => {
      const [startSeconds, endSeconds] = [
        Math.max(note.startSeconds, other.startSeconds),
        Math.min(note.endSeconds, other.endSeconds),
      ];
      // Neighbours overlap by a hair where their lengths differ.
      if (endSeconds - startSeconds < 0.1 * lengthOf(note)) return [];
      const pitchOf = (each: Contour, time: number): number =>
        valueAt(each.pitchHz, (time - each.startSeconds) / lengthOf(each));
      const pitchHz = note.pitchHz.map((_, i, all) => {
        const time = startSeconds + ((endSeconds - startSeconds) * i) / (all.length - 1);
        return pitchOf(note, time) - pitchOf(other, time);
      });
      return [{ ...note, startSeconds, endSeconds, pitchHz }];
    }),
  );
}

export function pitchFigure({ title, curves, inTicks }: PitchSubject, settings: PageSettings): Scene {
  const [first, ...others] = curves.map((curve) => curve.notes);
  const gaps = others.map((notes) => differences(first, notes));
  const hasGaps = gaps.flat().length > 0;
  const page = new Page(settings, title, hasGaps ? 520 : 420);
  const left = page.px(LEFT_AXIS);
  const end = largest(curves.flatMap(({ notes }) => notes.map((note) => note.endSeconds)));
  const range: Range = [0, 1.005 * end];
  const time = inTicks ? { range, label: 'Tick' } : timeAxis(range);
  const top = page.legend(
    curves.map(({ label }, i) => ({ label, ...lineStyle(i) })),
    left,
    page.heading(left, 'Each source starts at its first note'),
  );
  const rows = [{ weight: 2.2, gap: page.px(4) }, ...(hasGaps ? [{ weight: 1, gap: page.px(16) }] : [])];
  const [upper, lower] = stackBoxes(page, top, RIGHT_MARGIN, rows);
  drawPitches(page, upper, time, [first, ...others], !hasGaps);
  if (!hasGaps) return page;

  const values = [0, ...gaps.flat().flatMap(({ pitchHz }) => [smallest(pitchHz), largest(pitchHz)])];
  const margin = Math.max(0.5, 0.12 * (largest(values) - smallest(values)));
  const level = frequencyAxis([smallest(values) - margin, largest(values) + margin], 'Difference');
  const panel = panelAt(lower, time, level);
  drawGrid(page, panel, time, level);
  page.path(
    [
      [
        [panel.x, panel.yOf(0)],
        [panel.x + panel.width, panel.yOf(0)],
      ],
    ],
    lineStyle(0),
    { clip: panel },
  );
  for (const [i, notes] of gaps.entries()) page.path(contourLines(panel, notes), lineStyle(i + 1), { clip: panel });
  drawAxes(page, panel, time, level);
  return page;
}
