import { type ComparisonSubject, comparisonFigure } from '../figure/comparison.js';
import type { ReportSection } from '../figure/html.js';
import type { PageSettings } from '../figure/page.js';
import { sceneToPng } from '../figure/png.js';
import { clipOf } from './clips.js';
import type { Target } from './command.js';
import { writeFigure } from './figure-file.js';

/** Writes a verdict's figure, and returns what a page needs of it. A plain `check` never loads this. */
export async function drawCheck(
  subject: ComparisonSubject,
  settings: PageSettings,
  target: Target | undefined,
  forPage: boolean,
): Promise<Pick<ReportSection, 'png' | 'players'>> {
  const scene = comparisonFigure(subject, settings);
  if (target) await writeFigure(scene, target);
  return forPage
    ? { png: sceneToPng(scene), players: subject.lanes.map((lane) => clipOf(lane, subject.seconds)) }
    : { players: [] };
}
