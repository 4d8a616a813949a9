// Panels of several sources' notes: their pitches over one another, and their envelopes in a strip each.

import type { Contour } from '../../pitch-track.js';
import { largest, smallest } from '../../statistics.js';
import type { Box, Paint, Point } from '../scene.js';
import { type Axis, drawAxes, drawGrid, frequencyAxis, type Panel, panelAt } from './axes.js';
import { GRID, SERIES } from './colours.js';
import type { Page } from './page.js';
import { contourLines } from './traces.js';

const DASHES = [undefined, [5, 3], undefined, [2, 2]];

/** The first line is broad and pale, so that another that lies exactly on it still shows. */
export function lineStyle(index: number): Paint {
  return {
    stroke: SERIES[index % SERIES.length],
    strokeWidth: index === 0 ? 3.2 : 1.4,
    opacity: index === 0 ? 0.6 : 1,
    dash: DASHES[index % DASHES.length],
  };
}

export function drawPitches(page: Page, box: Box, time: Axis, lanes: Contour[][], labelsX: boolean): Panel {
  const notes = lanes.flat();
  const [low, high] =
    notes.length > 0
      ? [smallest(notes.map((note) => smallest(note.pitchHz))), largest(notes.map((note) => largest(note.pitchHz)))]
      : [1000, 8000];
  const margin = 0.08 * (high - low) + 0.02 * high;
  const pitch = frequencyAxis([Math.max(0, low - margin), high + margin], 'Pitch');
  const panel = panelAt(box, time, pitch);
  drawGrid(page, panel, time, pitch);
  for (const [i, lane] of lanes.entries()) page.path(contourLines(panel, lane), lineStyle(i), { clip: panel });
  drawAxes(page, panel, time, pitch, labelsX);
  return panel;
}

/** Each is scaled to its own peak. */
export function drawEnvelopes(page: Page, box: Box, time: Axis, lanes: Contour[][]): void {
  const height = box.height / lanes.length;
  lanes.forEach((notes, i) => {
    const strip = panelAt({ ...box, y: box.y + i * height, height }, time, { range: [0, 1.2], label: '' });
    const peak = largest(notes.map((note) => largest(note.amplitude)));
    const foot = strip.yOf(0);
    const outlines = contourLines(strip, notes, (note) => note.amplitude.map((value) => value / peak)).map(
      (line): Point[] => [[line[0][0], foot], ...line, [line[line.length - 1][0], foot]],
    );
    page.rules(
      [
        [
          [box.x, foot],
          [box.x + box.width, foot],
        ],
      ],
      GRID,
    );
    page.path(outlines, { fill: lineStyle(i).stroke, opacity: 0.75 }, { closed: true, clip: box });
  });
  const level: Axis = { range: [0, 1], label: 'Envelope', hasTicks: false };
  drawAxes(page, panelAt(box, time, level), time, level);
}
