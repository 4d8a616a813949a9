#!/usr/bin/env node
// This folder is CommonJS, since Node's loader of ES modules takes 15 ms to start.
require('../dist/cli/start.cjs').main(process.argv.slice(2));
