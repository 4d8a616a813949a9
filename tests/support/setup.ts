import fc from 'fast-check';

fc.configureGlobal({ seed: 4760, numRuns: 200 });
