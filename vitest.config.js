import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// These need more than Node: a cross compiler, a browser, the package registry.
const ON_DEMAND = ['firmware', 'browser', 'package'];

if (!existsSync('../shared'))
  console.log('The folder ../shared is absent, so the tests that read its reference files are skipped.');

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: ON_DEMAND.map((name) => `tests/${name}/**`),
          setupFiles: ['tests/support/setup.ts'],
          testTimeout: 120_000,
        },
      },
      ...ON_DEMAND.map((name) => ({ test: { name, include: [`tests/${name}/*.test.ts`], testTimeout: 600_000 } })),
    ],
  },
});
