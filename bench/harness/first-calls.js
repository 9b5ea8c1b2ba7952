// Times the first call of each workload, in a process that has the allocator's usual settings.
import { readInputs } from './data.js';
import { serve } from './processes.js';
import { secondsOf } from './timing.js';

const { suite } = await import(`../${process.argv[2]}/suite.js`);
const { createCall } = await suite.start({});

await serve(({ name, size, sizes, files }) => {
  const workload = suite.list(sizes).find((each) => each.name === name && each.size === size);
  return secondsOf(createCall(workload, readInputs(files)));
});
