// Single calls beside NumPy, Bottleneck and the JavaScript libraries. `--help` lists the options.
import { suite } from './calls/suite.js';
import { runSuite } from './harness/run.js';

await runSuite(suite);
