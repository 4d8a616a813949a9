// The playground: the controls change a design, and the command line's own jobs play, draw, check and save it.

import { LAB } from '../check/lab.js';
import { describeVerdict } from '../check/verdict.js';
import { ignoreWarnings } from '../errors.js';
import { sceneToSvg } from '../figure/output/svg.js';
import type { PageSettings } from '../figure/plots/page.js';
import type { Scene } from '../figure/scene.js';
import { bytesOf, type Content } from '../formats/recording.js';
import { readTable } from '../formats/table/read.js';
import { checkJob, labRules, referenceOf } from '../jobs/check.js';
import { remarksOf } from '../jobs/check-reports.js';
import { compareJob } from '../jobs/compare.js';
import { exportJob } from '../jobs/export.js';
import type { PlaygroundData } from '../jobs/playground.js';
import { type Rendering, renderJob } from '../jobs/render.js';
import { KEYPAD_NOTES } from '../song/sequence.js';
import { sourceOfText } from '../source/song-text.js';
import type { SongSource, Source } from '../source/source.js';
import { BOARDS } from '../synth/boards/index.js';
import { canvasPng, drawScene } from './canvas.js';
import { Design, recordingOf } from './design.js';
import { byId, element, messageOf, slider } from './elements.js';
import { openFile, save, sound, stopSound } from './media.js';
import { noteControls } from './note-controls.js';

const given: PlaygroundData = JSON.parse(byId('given').textContent as string);
const wild = {
  ...readTable(bytesOf(new TextEncoder().encode(given.wild)), { warn: ignoreWarnings }),
  name: 'Wild cardinal',
};
const [boardChoice, record, canvas] = [
  byId<HTMLSelectElement>('board'),
  byId('record'),
  byId<HTMLCanvasElement>('figure'),
];
/** A check waits this long after the last change, so that it does not hold up a slider. */
const CHECK_DELAY_MS = 400;

let design = new Design(given);
let keys: number[] = [];
let azimuth = 0;
let dropped: Source | undefined;
let [drawTimer, checkTimer] = [0, 0];

function songOf(score = design.score): SongSource {
  return { ...sourceOfText(design.text(score), { seed: given.seed }, ignoreWarnings), name: 'Your song' };
}

function rendering(song: SongSource): Rendering {
  return renderJob(
    song,
    { azimuth: azimuth === 0 ? undefined : [azimuth, byId('flies').checked ? -azimuth : azimuth] },
    ignoreWarnings,
  );
}

/** Shows a job's error in the place that it belongs to. */
async function attempt(id: string, work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    byId(id).textContent = messageOf(error).replace(/^line \d+, column \d+: /, '');
  }
}

async function drawing(size: PageSettings): Promise<Scene> {
  const sources = [songOf(), wild, ...(dropped ? [dropped] : [])].map((source) => ({ label: source.name, source }));
  const { entries, draw } = compareJob(sources, {}, ignoreWarnings);
  byId('similarity').textContent = `Similarity, from 0 to 1: ${entries
    .slice(1)
    .map(({ label, comparison }) => `${label} ${(comparison?.similarity ?? 0).toFixed(2)}`)
    .join('; ')}`;
  return (await draw({ ...size, panels: ['spectrogram', 'envelope'] })).scene;
}

function showVerdict(): void {
  if (!dropped) return;
  const against = byId('against').value === LAB ? labRules() : referenceOf(songOf(), given, ignoreWarnings);
  const { result } = checkJob(dropped, against, {}, ignoreWarnings);
  const lines = [
    { lead: describeVerdict(result), text: dropped.name },
    ...result.findings.map(({ code, message }) => ({ lead: code, text: message })),
    ...remarksOf(result),
  ];
  byId('verdict').replaceChildren(
    ...lines.map(({ lead, text }) => element('p', {}, element('strong', {}, `${lead}: `), text)),
  );
}

function refresh(): void {
  cancelAnimationFrame(drawTimer);
  drawTimer = requestAnimationFrame(() =>
    attempt('problem', async () => {
      // Two pixels to a point are sharp enough, and a wide figure is quicker with fewer.
      const density = Math.min(devicePixelRatio, 2, Math.max(1, 1200 / canvas.clientWidth));
      drawScene(
        canvas,
        await drawing({ title: '', subtitle: false, width: { inches: canvas.clientWidth / 100 }, dpi: 100 * density }),
      );
      byId('problem').textContent = '';
    }),
  );
  clearTimeout(checkTimer);
  if (byId('against').value !== LAB)
    checkTimer = window.setTimeout(() => attempt('verdict', showVerdict), CHECK_DELAY_MS);
}

function showControls(): void {
  boardChoice.value = design.board;
  byId('notes').replaceChildren(...design.names.map((name) => noteControls(design, name, refresh)));
  const show = (degrees: number): string =>
    degrees === 0 ? 'centre' : `${Math.abs(degrees)}° ${degrees < 0 ? 'left' : 'right'}`;
  const change = (degrees: number): void => {
    azimuth = degrees;
  };
  byId('place').replaceChildren(
    slider({ label: 'Azimuth', owner: 'bird', range: [-90, 90, 5], value: azimuth, show, change }),
  );
  refresh();
}

function play(score = design.score): void {
  attempt('problem', () => {
    const song = songOf(score);
    // While the keys were being recorded, the board was silent.
    const [first] = song.performance.cues();
    sound(rendering(song).channels, first?.startSeconds);
  });
}

function say(text: string): void {
  byId('status').textContent = text;
}

function press(key: number): void {
  play({ play: KEYPAD_NOTES[key] });
  if (record.checked)
    say(
      `Recording: ${keys
        .concat(key)
        .map((each) => KEYPAD_NOTES[each])
        .join(' ')}`,
    );
  if (record.checked) keys.push(key);
}

function reset(): void {
  stopSound();
  [design, keys, azimuth, dropped] = [new Design(given), [], 0, undefined];
  Object.assign(record, { checked: false, ariaChecked: 'false' });
  Object.assign(byId('flies'), { checked: false });
  byId('recording').value = '';
  byId('verdict').replaceChildren();
  say(`Press a key, or switch Record on to make a song. Now loaded: ${given.name}`);
  showControls();
}

function open(file: File | undefined): void {
  attempt('verdict', async () => {
    if (!file) return;
    dropped = undefined;
    refresh();
    dropped = await openFile(file, say);
    refresh();
    showVerdict();
  });
}

const SAVED: Record<string, () => Content | Promise<Content>> = {
  wav: () => rendering(songOf()).wav(),
  yaml: () => [`${given.seed === undefined ? '' : `# Render it with --seed ${given.seed}.\n`}${design.text()}`],
  h: () => [exportJob({ ...songOf(), name: 'song' }, {}, say).text],
  svg: async () => [sceneToSvg(await drawing({}), canvasPng)],
};

const boards = BOARDS.filter(({ name }) => /^(pic32|rp2)/.test(name));
boardChoice.append(...boards.map(({ name }) => element('option', {}, name)));
boardChoice.onchange = (): void => {
  design.board = boardChoice.value;
  showControls();
};
record.onchange = (): void => {
  record.ariaChecked = String(record.checked);
  const heard = keys.map((key) => KEYPAD_NOTES[key]).join(' ');
  say(
    record.checked
      ? 'Recording. Press keys, then switch Record off to play them back.'
      : heard
        ? `Your song: ${heard}`
        : 'Nothing was recorded.',
  );
  if (!record.checked && keys.length > 0) {
    design.score = recordingOf(keys);
    play();
    refresh();
  }
  keys = [];
};
for (const button of document.querySelectorAll('button')) {
  const { key, save: ending } = button.dataset;
  if (key) button.onclick = (): void => press(Number(key));
  if (ending)
    button.onclick = (): unknown => attempt('status', async () => save(`song.${ending}`, await SAVED[ending]()));
}
byId('play').onclick = (): void => play();
byId('reset').onclick = reset;
byId('recording').onchange = (): void => open(byId('recording').files?.[0]);
byId('against').onchange = (): unknown => attempt('verdict', showVerdict);
document.onkeydown = ({ key, target, repeat, ctrlKey, metaKey, altKey }): void => {
  const isTyping = (target as HTMLInputElement).type === 'text';
  if (/^[123]$/.test(key) && !(isTyping || repeat || ctrlKey || metaKey || altKey)) press(Number(key));
};
document.ondragover = (event): void => event.preventDefault();
document.ondrop = (event): void => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
};
window.onresize = refresh;
reset();
