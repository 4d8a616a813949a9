// Preloaded to measure what the V8 flag in src/cli/batch/worker.ts is worth.
require('node:v8').setFlagsFromString = () => {};
