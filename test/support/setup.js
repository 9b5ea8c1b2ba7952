import fc from 'fast-check';
import { configure } from 'ndreduce';
import { afterEach } from 'vitest';

// Set SEED and RUNS to search further than the quick, repeatable default.
fc.configureGlobal({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 150),
});

const defaults = configure();

afterEach(() => {
  configure(defaults);
});
