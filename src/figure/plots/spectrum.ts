import type { Line, Spectrum } from '../../analysis/spectrum.js';
import { clamp, largest, median } from '../../statistics.js';
import { formatHz, powerToDb } from '../../units.js';
import type { Point, Scene } from '../scene.js';
import { drawAxes, drawGrid, LEFT_AXIS, type Panel, panelAt, RIGHT_MARGIN, stackBoxes, valueOn } from './axes.js';
import { BLUE, GREEN, INK, VERMILION } from './colours.js';
import { Page, TEXT } from './page.js';
import { frequencyAxisFor, type SpectrogramStyle } from './spectrogram.js';

const HEADROOM_DB = 14;

export function describeQuality({ sfdrDb, thdDb, sinadDb, enobBits }: Spectrum): string {
  return `SFDR ${sfdrDb.toFixed(1)} dB, THD ${thdDb.toFixed(1)} dB, SINAD ${sinadDb.toFixed(1)} dB, ENOB ${enobBits.toFixed(2)} bits`;
}

function marker(page: Page, panel: Panel, { hz, dbc }: Line, corners: number): Point[] {
  return Array.from({ length: corners }, (_, i): Point => {
    const angle = (2 * Math.PI * i) / corners;
    return [panel.xOf(hz) + page.px(4) * Math.sin(angle), panel.yOf(dbc) + page.px(4) * Math.cos(angle) - page.px(5)];
  });
}

export function spectrumFigure(
  name: string,
  spectrum: Spectrum,
  [from, to]: [number, number],
  style: SpectrogramStyle,
): Scene {
  const { power, hzPerBin, fundamental, harmonics, worstSpur } = spectrum;
  const page = new Page(style, name, 450);
  const nyquist = (power.length - 1) * hzPerBin;
  const frequency = frequencyAxisFor([{ rate: 2 * nyquist, length: spectrum.windowSamples }], {
    ...style,
    fmax: style.fmax ?? nyquist,
  });
  const left = page.px(LEFT_AXIS);
  const averaging = spectrum.averages > 1 ? `, mean of ${spectrum.averages}` : '';
  const settings = `${from.toPrecision(4)} to ${to.toPrecision(4)} s · 7-term Blackman-Harris window, ${spectrum.windowSamples} samples${averaging} · sampled at ${formatHz(2 * nyquist)}`;
  const top = page.heading(left, settings);
  page.fittedText(
    describeQuality(spectrum)
      .replaceAll(', ', '  ·  ')
      .replace(/-(?=\d)/g, '−'),
    left,
    top + page.px(8),
    page.width - left,
    { size: TEXT.label },
  );
  const [box] = stackBoxes(page, top, RIGHT_MARGIN, [{ weight: 1, gap: page.px(22) }]);

  const binAt = (pixel: number): number => Math.round(valueOn(frequency, pixel / box.width) / hzPerBin);
  const columns = Array.from({ length: box.width + 1 }, (_, pixel) => pixel).filter(
    (pixel) => binAt(pixel) < power.length && (pixel === 0 || binAt(pixel) > binAt(pixel - 1)),
  );
  const heights = columns.map((pixel) =>
    powerToDb(
      largest(power.subarray(binAt(pixel), Math.max(binAt(pixel) + 1, binAt(pixel + 1)))) / fundamental.amplitude ** 2,
    ),
  );
  const depth = style.dbRange ?? clamp(20 * Math.ceil((10 - median(heights)) / 20), 60, 140);
  const level = { range: [-depth, HEADROOM_DB] as [number, number], label: 'Level (dBc)' };
  const panel = panelAt(box, frequency, level);
  drawGrid(page, panel, frequency, level);
  page.path(
    [columns.map((pixel, i): Point => [box.x + pixel, panel.yOf(Math.max(-2 * depth, heights[i]))])],
    { stroke: BLUE, strokeWidth: 0.8 },
    { clip: panel },
  );
  drawAxes(page, panel, frequency, level);

  const mark = (line: Line, text: string, fill: string, corners: number): void => {
    const [x, y] = [panel.xOf(line.hz), panel.yOf(line.dbc)];
    if (x < panel.x || x > panel.x + panel.width || line.dbc < -depth) return;
    page.path([marker(page, panel, line, corners)], { fill }, { closed: true, clip: panel });
    const half = page.textWidth(text, TEXT.small) / 2 + page.px(4);
    // A label stays on its own side of the fundamental's line.
    const carrier = panel.xOf(fundamental.hz);
    const clear = line.dbc === 0 ? x : x > carrier ? Math.max(x, carrier + half) : Math.min(x, carrier - half);
    const centre = clamp(clear, panel.x + half, panel.x + panel.width - half);
    // And above whatever of the trace lies under it.
    const skyline = largest(heights.filter((_, i) => Math.abs(box.x + columns[i] - centre) < half));
    const foot = Math.min(y - page.px(9), panel.yOf(skyline));
    const rise = [9, 23].find((units) =>
      page.text(text, centre, foot - page.px(units), { anchor: 'middle', size: TEXT.small }),
    );
    const labelFoot = foot - page.px((rise ?? 0) - 7);
    if (rise && y - labelFoot > page.px(14))
      page.path(
        [
          [
            [x, y - page.px(8)],
            [x, labelFoot],
          ],
        ],
        { stroke: fill, strokeWidth: 0.9, dash: [2, 2] },
      );
  };
  mark({ hz: fundamental.hz, dbc: 0 }, `Fundamental, ${formatHz(fundamental.hz)}`, INK, 3);
  mark(
    worstSpur,
    `Worst spur, ${worstSpur.dbc.toFixed(1).replace('-', '−')} dBc at ${formatHz(worstSpur.hz)}`,
    VERMILION,
    4,
  );
  for (const harmonic of harmonics) mark(harmonic, `H${harmonic.order}`, GREEN, 3);
  return page;
}
