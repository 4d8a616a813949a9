import { expect, test } from 'vitest';
import { bytesOf } from '../../src/formats/recording.js';
import { openSource } from '../../src/source/open.js';

const open = (text, settings = {}) =>
  openSource({ name: 'a.txt', bytes: bytesOf(Buffer.from(text)) }, settings, () => {});

test.each([
  'swoop chirp silence',
  '\ufeff# One call: for lab 1.\r\n(swoop, chirp)\r\nsilence # the rest\r\n',
  '123\n',
  '{"version":1,"notes":{"silence":{"ms":130}},"play":"swoop chirp silence"}',
])('%j is a song', async (text) => {
  expect([...(await open(text)).performance.cues()].map(({ name }) => name)).toEqual(['swoop', 'chirp', 'silence']);
});

test('a slip in a file’s sequence has its line', async () => {
  await expect(open('swoop\n chrip')).rejects.toThrow('line 2, column 2: unknown note "chrip"');
});

test.each(['1\n2\n3\n2\n1\n2\n3\n2\n', 'chirp\n1\n2\n3\n2\n1\n2\n3\n'])(
  'the column %j is still a table',
  async (text) => {
    expect((await open(text, { inputRate: 8000 })).kind).toBe('scope');
  },
);
