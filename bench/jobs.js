// Whole jobs beside the best Python and a plain JavaScript loop. `--help` lists the options.
import { runSuite } from './harness/run.js';
import { suite } from './jobs/suite.js';

await runSuite(suite);
