import { poolColumns } from '../../analysis/spectrogram.js';
import type { Finding } from '../../check/verdict.js';
import type { Contour } from '../../pitch-track.js';
import { readHeld, type Signal, secondsOf, sliceSignal } from '../../signal.js';
import { clamp, largest, smallest } from '../../statistics.js';
import type { Box, Paint, Scene } from '../scene.js';
import {
  type Axis,
  drawAxes,
  drawGrid,
  frequencyAxis,
  LEFT_AXIS,
  levelAxis,
  type Panel,
  panelAt,
  type Range,
  stackBoxes,
  timeAxis,
} from './axes.js';
import { SERIES, VERMILION } from './colours.js';
import { COLOUR_BAR_MARGIN, drawColourBar, drawHeatmap, drawSilence } from './heatmap.js';
import { Page, TEXT } from './page.js';
import { describeWindow, frequencyAxisFor, planPicture, type SpectrogramStyle, shadingOf } from './spectrogram.js';
import { contourLines, drawTrace, rangeOf, traceOf } from './traces.js';

/** One source, placed on the figure's time axis. */
export interface Lane {
  label: string;
  remark?: string;
  signal: Signal;
  /** Where the signal's first sample falls. */
  startSeconds: number;
  notes: Contour[];
}

export interface ComparisonSubject {
  title: string;
  lanes: Lane[];
  seconds: Range;
  timeName: string;
  /** With findings, the bottom panel shows the last lane's waveform, and each is marked where it happens. */
  findings?: Finding[];
}

const LANE_UNITS = 124;
const CAPTION_LINE_UNITS = 15;
const MOST_CAPTION_LINES = 4;
/** Less than a lone spectrogram's, so that a clean model and a noisy capture look alike where they are alike. */
const DB_RANGE = 50;
/** Shows on black and on white. */
const MID_GREY = '#8c8c8c';
const DASHES = [undefined, [5, 3], undefined, [2, 2]];

/** The first line is broad and pale, so that another that lies exactly on it still shows. */
function lineStyle(index: number): Paint {
  return {
    stroke: SERIES[index % SERIES.length],
    strokeWidth: index === 0 ? 3.2 : 1.4,
    opacity: index === 0 ? 0.6 : 1,
    dash: DASHES[index % DASHES.length],
  };
}

/** The part of a lane's signal that is on the axis. */
export function inView({ signal, startSeconds }: Lane, seconds: Range): { signal: Signal; seconds: Range } {
  const [start, end] = seconds.map((edge) => clamp(Math.round((edge - startSeconds) * signal.rate), 0, signal.length));
  return {
    signal: sliceSignal(signal, start, end),
    seconds: [startSeconds + start / signal.rate, startSeconds + end / signal.rate],
  };
}

export function comparisonFigure(
  { title, lanes, seconds, timeName, findings }: ComparisonSubject,
  style: SpectrogramStyle,
): Scene {
  const captionUnits = 2.5 * CAPTION_LINE_UNITS * (findings?.length ?? 0);
  const page = new Page(style, title, 130 + LANE_UNITS * (lanes.length + 2.2) + captionUnits);
  const left = page.px(LEFT_AXIS);
  const pixels = page.width - left - page.px(COLOUR_BAR_MARGIN);
  const [time, shading] = [timeAxis(seconds, timeName), shadingOf(style, DB_RANGE)];
  const frequency = frequencyAxisFor(
    lanes.map((lane) => lane.signal),
    style,
  );
  const spectrograms = lanes.map((lane) => {
    const view = inView(lane, seconds);
    const width = Math.ceil((pixels * (view.seconds[1] - view.seconds[0])) / (seconds[1] - seconds[0]));
    if (width < 4 || view.signal.length < 32) return undefined;
    const plan = planPicture(view.signal, style, width, frequency);
    const columns = Math.min(width, plan.count);
    return {
      plan,
      columns,
      seconds: view.seconds,
      power: poolColumns(view.signal, plan, { columns, from: 0, to: columns }),
    };
  });

  const plan = spectrograms.find(Boolean)?.plan;
  const top = page.heading(left, `${plan ? `${describeWindow(plan)} · ` : ''}each source scaled to its own peak`);
  const captions = (findings ?? []).flatMap(({ code, message }, i) =>
    page.lines(`${i + 1}. ${code}: ${message}`, left, TEXT.small, MOST_CAPTION_LINES),
  );
  const footer = page.px(CAPTION_LINE_UNITS) * captions.length + (captions.length > 0 ? page.px(8) : 0);
  const rows = [
    ...lanes.map(() => ({ weight: 1, gap: page.px(23) })),
    { weight: 1.35, gap: page.px(16) },
    { weight: 0.85, gap: page.px(findings?.length ? 24 : 16) },
  ];
  const boxes = stackBoxes(page, top - page.px(4), COLOUR_BAR_MARGIN, rows, footer);

  lanes.forEach((lane, i) => {
    const panel = panelAt(boxes[i], time, frequency);
    const spectrogram = spectrograms[i];
    drawSilence(page, boxes[i], shading);
    if (spectrogram) drawHeatmap(page, panel, time, frequency, spectrogram, shading);
    markEnd(page, panel, lane.startSeconds + secondsOf(lane.signal));
    drawAxes(page, panel, time, frequency, false);
    drawLaneHeading(page, panel, lane, lineStyle(i));
  });
  const lastLane = boxes[lanes.length - 1];
  drawColourBar(page, { ...boxes[0], height: lastLane.y + lastLane.height - boxes[0].y }, shading);

  const shown = lanes.map((lane) =>
    lane.notes.filter((note) => note.endSeconds > seconds[0] && note.startSeconds < seconds[1]),
  );
  const pitchPanel = drawPitches(page, boxes[lanes.length], time, shown);
  const bottom = boxes[lanes.length + 1];
  if (findings) markFindings(page, [pitchPanel, drawWaveform(page, bottom, time, lanes[lanes.length - 1])], findings);
  else drawEnvelopes(page, bottom, time, shown);
  for (const [i, line] of captions.entries())
    page.text(line, left, page.height - footer + page.px(CAPTION_LINE_UNITS) * (i + 0.5), { size: TEXT.small });
  return page;
}

/** Says so where a source stops well short of the others, so that its blank is not taken for silence. */
function markEnd(page: Page, panel: Panel, endSeconds: number): void {
  const x = panel.xOf(endSeconds);
  if (x < panel.x || x > panel.x + panel.width - page.px(100)) return;
  page.path(
    [
      [
        [x, panel.y],
        [x, panel.y + panel.height],
      ],
    ],
    { stroke: MID_GREY, dash: [3, 3] },
  );
  page.text('end of source', x + page.px(6), panel.y + panel.height / 2, { size: TEXT.small, fill: MID_GREY });
}

/** The heading doubles as the key to the lines below. */
function drawLaneHeading(page: Page, panel: Panel, { label, remark = '' }: Lane, paint: Paint): void {
  const y = panel.y - page.px(9);
  const textX = panel.x + page.px(28);
  const remarkWidth = Math.min(panel.width / 2, page.textWidth(remark, TEXT.tick));
  page.path(
    [
      [
        [panel.x, y],
        [textX - page.px(6), y],
      ],
    ],
    paint,
  );
  page.fittedText(label, textX, y, panel.width - remarkWidth - page.px(40), { bold: true });
  if (remark) page.fittedText(remark, panel.x + panel.width, y, remarkWidth + 1, { anchor: 'end' });
}

function drawPitches(page: Page, box: Box, time: Axis, lanes: Contour[][]): Panel {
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
  drawAxes(page, panel, time, pitch, false);
  return panel;
}

function drawEnvelopes(page: Page, box: Box, time: Axis, lanes: Contour[][]): void {
  const level: Axis = { range: [0, 1.08], label: 'Envelope' };
  const panel = panelAt(box, time, level);
  drawGrid(page, panel, time, level);
  lanes.forEach((notes, i) => {
    const peak = largest(notes.map((note) => largest(note.amplitude)));
    page.path(
      contourLines(panel, notes, (note) => note.amplitude.map((value) => value / peak)),
      lineStyle(i),
      { clip: panel },
    );
  });
  drawAxes(page, panel, time, level);
}

function drawWaveform(page: Page, box: Box, time: Axis, lane: Lane): Panel {
  const view = inView(lane, time.range);
  const signal =
    view.signal.length > 0
      ? view.signal
      : { ...lane.signal, length: 1, read: (start: number, end: number) => readHeld(lane.signal, start, end) };
  const trace = traceOf(signal, view.seconds[0], box.width);
  const level = {
    ...levelAxis(rangeOf(trace), signal.unit, 'Capture'),
    ...(signal.unit === 'volt' ? {} : { label: 'Capture', unit: 1 }),
  };
  const panel = panelAt(box, time, level);
  drawGrid(page, panel, time, level);
  drawTrace(page, panel, trace, '#4d4d4d');
  drawAxes(page, panel, time, level);
  return panel;
}

function markFindings(page: Page, panels: Panel[], findings: Finding[]): void {
  const bottom = panels[panels.length - 1];
  findings.forEach(({ code, spans }, i) => {
    const bands = spans.map(({ startSeconds, endSeconds }) => {
      const width = Math.max(page.px(5), bottom.xOf(endSeconds) - bottom.xOf(startSeconds));
      return { x: bottom.xOf((startSeconds + endSeconds) / 2) - width / 2, width };
    });
    for (const panel of panels)
      page.boxes(
        bands.map((band) => ({ ...band, y: panel.y, height: panel.height })),
        { fill: VERMILION, opacity: 0.22 },
        panel,
      );
    for (const { x, width } of bands.filter(
      (band) => band.x + band.width > bottom.x && band.x < bottom.x + bottom.width,
    )) {
      const style = { anchor: 'middle', size: TEXT.small, bold: true, fill: '#a34700' } as const;
      [`${i + 1}. ${code}`, `${i + 1}`].some((text) => page.text(text, x + width / 2, bottom.y - page.px(9), style));
    }
  });
}
