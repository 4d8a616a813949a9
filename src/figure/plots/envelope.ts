import { columnExtremes } from '../../analysis/levels.js';
import { lengthOf, type NamedNote, type Note } from '../../pitch-track.js';
import { type Signal, secondsOf } from '../../signal.js';
import { largest, smallest } from '../../statistics.js';
import { counted, formatHz, formatSeconds } from '../../units.js';
import type { Point, Scene } from '../scene.js';
import {
  drawAxes,
  drawGrid,
  LEFT_AXIS,
  levelAxis,
  type Panel,
  panelAt,
  type Range,
  RIGHT_MARGIN,
  stackBoxes,
  timeAxis,
} from './axes.js';
import { BLUE, GREEN, INK, MUTED, ORANGE, PURPLE, VERMILION } from './colours.js';
import { type LegendEntry, Page, type PageSettings, TEXT } from './page.js';
import { blendCycles, contourLines, drawTrace, pointsAcross, rangeOf, traceOf } from './traces.js';

export interface EnvelopeSubject {
  name: string;
  origin?: string;
  /** For a model: the level at rest, and what one unit of its notes' amplitude is. Its outline is then their own. */
  exact?: { rest: number; scale: number };
  /** Key presses and switches. */
  marks?: { seconds: number; label: string }[];
  signal: Signal;
  startSeconds: number;
  /** The notes in view, measured whole even where the view cuts them. Undefined where there are too many to mark. */
  notes?: NamedNote[];
  second?: { name: string; signal: Signal };
}

interface Stage {
  name: string;
  fill: string;
  span(note: Note): Range;
}

const STAGES: Stage[] = [
  { name: 'Attack', fill: GREEN, span: (note) => [note.startSeconds, note.startSeconds + note.attackSeconds] },
  {
    name: 'Sustain',
    fill: ORANGE,
    span: (note) => [note.startSeconds + note.attackSeconds, note.endSeconds - note.decaySeconds],
  },
  { name: 'Decay', fill: PURPLE, span: (note) => [note.endSeconds - note.decaySeconds, note.endSeconds] },
];
const STAGE_OPACITY = 0.2;
/** Each point of the envelope is the largest sample in at least this long, and at least one cycle. */
const ENVELOPE_SECONDS = 0.001;
const FEWEST_ENVELOPE_POINTS = 12;

function milliseconds([from, to]: Range): string {
  const ms = Math.max(0, 1000 * (to - from));
  return ms.toFixed(ms < 100 ? 1 : 0);
}

/** One time if the notes agree, or else the shortest and the longest. */
function timeStage(stage: Stage, notes: Note[]): string {
  const lengths = notes.map((note) => stage.span(note)[1] - stage.span(note)[0]);
  const [least, most] = [smallest(lengths), largest(lengths)];
  const time =
    most - least < 0.001
      ? milliseconds([0, (least + most) / 2])
      : `${milliseconds([0, least])}–${milliseconds([0, most])}`;
  return `${stage.name} ${time} ms`;
}

export function envelopeFigure(
  { name, origin, exact, marks = [], signal, startSeconds, notes, second }: EnvelopeSubject,
  settings: PageSettings,
): Scene {
  const page = new Page(settings, name, second ? 520 : 420);
  const left = page.px(LEFT_AXIS);
  const pixels = page.width - left - page.px(RIGHT_MARGIN);
  const trace = traceOf(signal, startSeconds, pixels);
  const marked = notes ?? [];
  const lowestHz = smallest(marked.map((note) => smallest(note.pitchHz)));
  const pointSeconds = Math.max(ENVELOPE_SECONDS, 1.1 / lowestHz);
  const points = Math.floor(Math.min(pixels, secondsOf(signal) / pointSeconds));
  const envelope =
    trace.isSteps || points < FEWEST_ENVELOPE_POINTS
      ? undefined
      : points === pixels
        ? trace
        : columnExtremes(signal, points);

  const legend: LegendEntry[] = [
    ...(envelope ? [{ label: 'Envelope', stroke: INK, strokeWidth: 1.2 }] : []),
    ...(marked.length > 0
      ? STAGES.map((stage) => ({ label: timeStage(stage, marked), fill: stage.fill, opacity: 2 * STAGE_OPACITY }))
      : []),
  ];
  const drawing = trace.isSteps ? 'each sample drawn as a step' : 'lowest to highest sample in each pixel';
  const found = notes ? counted(notes.length, 'note') : 'too long to mark the notes';
  const subtitle = `${formatSeconds(secondsOf(signal))} sampled at ${formatHz(signal.rate)} · ${drawing} · ${found}`;
  const top = page.legend(legend, left, page.heading(left, subtitle));
  const rows = [
    { weight: 3, gap: page.px((marked.length > 0 ? 20 : 4) + (marks.length > 0 ? (page.isNarrow ? 28 : 16) : 0)) },
    ...(second ? [{ weight: 1.1, gap: page.px(16) }] : []),
  ];
  const boxes = stackBoxes(page, top, RIGHT_MARGIN, rows);

  const time = timeAxis(trace.seconds);
  const pixelsOf = ([from, to]: Range): number => (pixels * (to - from)) / secondsOf(signal);
  const isRoomy = marked.every((note) =>
    STAGES.every(
      (stage) =>
        !hasStage(stage, note) || pixelsOf(stage.span(note)) > page.textWidth(stage.name, TEXT.small) + page.px(2),
    ),
  );
  const level = levelAxis(rangeOf(trace, 0.05, marked.length > 0 ? (isRoomy ? 0.14 : 0.4) : 0.05), signal.unit);
  const panel = panelAt(boxes[0], time, level);
  drawGrid(page, panel, time, level);
  for (const stage of STAGES) {
    const bands = marked
      .map((note) => stage.span(note).map(panel.xOf))
      .map(([from, to]) => ({ ...boxes[0], x: from, width: Math.max(0, to - from) }));
    page.boxes(bands, { fill: stage.fill, opacity: STAGE_OPACITY }, panel);
  }
  drawTrace(page, panel, blendCycles(trace, lowestHz), BLUE);
  const outline = (sign: number, { rest, scale }: { rest: number; scale: number }): Point[][] =>
    contourLines(panel, marked, (note) => note.amplitude.map((value) => rest + sign * scale * value));
  if (envelope)
    page.path(
      exact && notes
        ? [...outline(1, exact), ...outline(-1, exact)]
        : [envelope.highs, envelope.lows].map((edge) => pointsAcross(panel, edge, trace.seconds)),
      { stroke: INK, strokeWidth: 1.1 },
      { clip: panel },
    );
  drawAxes(page, panel, time, level, !second);
  for (const note of marked) annotate(page, panel, note, isRoomy);
  drawMarks(page, panel, marks, top + page.px(7));
  page.sign(origin);

  if (second) {
    const secondTrace = traceOf(second.signal, startSeconds, pixels);
    const secondLevel = levelAxis(rangeOf(secondTrace), second.signal.unit, second.name);
    const lower = panelAt(boxes[1], time, secondLevel);
    drawGrid(page, lower, time, secondLevel);
    drawTrace(page, lower, secondTrace, VERMILION);
    if (!secondTrace.isSteps)
      page.path(
        [pointsAcross(lower, secondTrace.highs, secondTrace.seconds)],
        { stroke: VERMILION, strokeWidth: 1.2 },
        { clip: lower },
      );
    drawAxes(page, lower, time, secondLevel);
  }
  return page;
}

function hasStage(stage: Stage, note: Note): boolean {
  return stage.span(note)[1] - stage.span(note)[0] > 1e-5;
}

/** Key presses and switches, each as a line down to the time axis. */
function drawMarks(page: Page, panel: Panel, marks: NonNullable<EnvelopeSubject['marks']>, y: number): void {
  for (const { seconds, label } of marks) {
    const x = panel.xOf(seconds);
    if (x < panel.x || x > panel.x + panel.width) continue;
    const foot = panel.y + panel.height;
    page.path(
      [
        [
          [x, panel.y],
          [x, foot],
        ],
      ],
      { stroke: VERMILION, strokeWidth: 0.9, dash: [3, 2] },
    );
    page.path(
      [
        [
          [x, foot - page.px(7)],
          [x + page.px(4), foot],
          [x - page.px(4), foot],
        ],
      ],
      { fill: VERMILION },
      { closed: true },
    );
    [0, 13].some((drop) =>
      page.text(label, x, y + page.px(drop), { anchor: 'middle', size: TEXT.small, fill: '#a34700' }),
    );
  }
}

/** The note's name over a bracket, and its stages' names at its foot: in their bands, or on leaders where those are narrow. */
function annotate(page: Page, panel: Panel, note: NamedNote, isRoomy: boolean): void {
  const visible = (span: Range): Range => [
    Math.max(panel.x, panel.xOf(span[0])),
    Math.min(panel.x + panel.width, panel.xOf(span[1])),
  ];
  const write = (choices: string[], [from, to]: Range, y: number): void => {
    const text = choices.find((choice) => page.textWidth(choice, TEXT.small) + page.px(1) < to - from);
    if (text) page.text(text, (from + to) / 2, y, { anchor: 'middle', size: TEXT.small });
  };
  const [from, to] = visible([note.startSeconds, note.endSeconds]);
  const [high, low, inset] = [panel.y - page.px(5), panel.y - page.px(2), page.px(1)];
  const bracket: Point[] = [
    [from + inset, low],
    [from + inset, high],
    [to - inset, high],
    [to - inset, low],
  ];
  if (to - from > 4 * inset) page.path([bracket], { stroke: MUTED, strokeWidth: 0.8 });
  write([`${note.name}, ${milliseconds([0, lengthOf(note)])} ms`, note.name], [from, to], panel.y - page.px(13));
  const foot = panel.y + panel.height;
  const stages = STAGES.filter((stage) => hasStage(stage, note))
    .map((stage) => ({
      name: stage.name.toLowerCase(),
      span: visible(stage.span(note)),
      time: milliseconds(stage.span(note)),
    }))
    .filter(({ span }) => span[1] > span[0]);
  if (isRoomy) {
    for (const { name, span, time } of stages) write([`${name} ${time} ms`, name], span, foot - page.px(10));
    return;
  }
  for (const [i, { name, span }] of stages.entries()) {
    const [x, y] = [(span[0] + span[1]) / 2, foot - page.px(8 + 13 * i)];
    // A note's names stand or fall together, and no leader may cross the names of the note before.
    if (i === 0 && !page.isFree({ x: x - page.px(2), y: foot - page.px(42), width: page.px(4), height: page.px(40) }))
      return;
    const side = x + page.px(45) > panel.x + panel.width ? -1 : 1;
    if (!page.text(name, x + side * page.px(4), y, { size: TEXT.small, anchor: side > 0 ? 'start' : 'end' })) return;
    page.path(
      [
        [
          [x, foot - page.px(46)],
          [x, y],
          [x + side * page.px(3), y],
        ],
      ],
      { stroke: MUTED, strokeWidth: 0.7 },
    );
  }
}
