// A search for cliffs, beside a plain loop and Python, worst first. `--help` lists the options.
import { runSuite } from './harness/run.js';
import { suite } from './sweep/suite.js';

await runSuite(suite);
