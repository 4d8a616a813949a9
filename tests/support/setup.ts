import fc from 'fast-check';

fc.configureGlobal({ seed: 4760, numRuns: 200 });

// Reading extra certificates takes longer than the rest of Node's start, and no command here uses the network.
delete process.env.NODE_EXTRA_CA_CERTS;
