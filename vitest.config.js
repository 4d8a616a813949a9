import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// These need more than Node: a cross compiler, a browser, shells, the package registry.
const ON_DEMAND = ['firmware', 'browser', 'manual', 'package'];

if (!existsSync('../shared'))
  console.log('The folder ../shared is absent, so the tests that read its reference files are skipped.');

// The record of which outputs are birdsong's own stays out of the user's cache.
process.env.XDG_CACHE_HOME = resolve('node_modules/.cache');

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: ON_DEMAND.map((name) => `tests/${name}/**`),
          setupFiles: ['tests/support/setup.ts'],
          env: { SURVEY: mode === 'survey' ? 'yes' : '' },
          testTimeout: 120_000,
        },
      },
      ...ON_DEMAND.map((name) => ({ test: { name, include: [`tests/${name}/*.test.ts`], testTimeout: 600_000 } })),
    ],
  },
}));
