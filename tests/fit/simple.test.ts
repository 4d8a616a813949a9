import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { compare, exportHeader, fit } from '../../src/index.js';
import { dice } from '../support/bench.js';
import { BIRDS, load, shared, sharedTest } from '../support/files.js';
import { soundOf } from '../support/songs.js';

function expectSimple({ text, definitions }) {
  const formulas = Object.values(parse(text).notes).flatMap(({ hz }) => (hz ? String(hz) : []));
  expect([text.split('\n').length <= 50, definitions <= 6, formulas.filter((hz) => hz.includes('?'))], text).toEqual([
    true,
    true,
    [],
  ]);
  expect(exportHeader(text, { tables: true }).flashBytes).toBeLessThan(128 * 1024);
}

test('a bird that is never quite regular comes back as one phrase and a repeat, from its louder song', () => {
  const { between, whole } = dice(2);
  const notes = { far: { hz: 3500, gain: 0.1 }, pause: { silent: true, ms: 1500 } };
  const names = Array.from({ length: 7 }, (_, i) => {
    notes[`fall${i}`] = {
      hz: `${whole(4900, 5100)}*exp(-2e-4*x)`,
      samples: whole(2900, 3100),
      attack: 300,
      decay: 500,
      gain: between(0.8, 1),
    };
    notes[`arch${i}`] = { hz: `${whole(1780, 1820)} + 300*sin(M_PI/4000*x)`, samples: 4000, gain: 0.5 };
    notes[`rest${i}`] = { silent: true, samples: whole(2800, 3200) };
    return `fall${i} arch${i} rest${i}`;
  });
  const fitted = fit(soundOf({ notes, play: `far*3 pause ${names.join(' ')} pause` }), { simple: true });
  expectSimple(fitted);
  expect([parse(fitted.text).play, fitted.startSeconds]).toEqual(['(fall arch rest)*7', expect.closeTo(1.89, 2)]);
});

test('a song of sixty different notes is still held to six kinds and fifty lines', () => {
  const { whole } = dice(3);
  const entries = Array.from({ length: 60 }, (_, i) => [
    [`n${i}`, { hz: `${whole(2500, 7000)} + ${whole(-15, 15)}*x/100.0`, samples: whole(2500, 9000) }],
    [`r${i}`, { silent: true, samples: whole(500, 9000) }],
  ]).flat();
  expectSimple(
    fit(soundOf({ notes: Object.fromEntries(entries), play: entries.map(([name]) => name).join(' ') }), {
      simple: true,
    }),
  );
});

sharedTest('every real bird gets a simple song that is like the stretch that it was fitted to', async () => {
  for (const name of BIRDS) {
    const signal = await load(shared(`birds/${name}`));
    const fitted = fit(signal, { simple: true });
    expectSimple(fitted);
    const { similarity } = compare(fitted.text, signal, { from: fitted.startSeconds, to: fitted.endSeconds });
    console.log(`${name}: ${fitted.text.split('\n').length - 1} lines, similarity ${similarity.toFixed(2)}`);
    expect(similarity, name).toBeGreaterThan(0.6);
  }
});
