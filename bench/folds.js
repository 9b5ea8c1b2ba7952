// Folds and expressions on each engine, beside the best Python. `--help` lists the options.
import { suite } from './folds/suite.js';
import { runSuite } from './harness/run.js';

await runSuite(suite);
