// Times the first call of each workload, in a process that has not run it.
import { readInputs } from './data.js';
import { serve } from './processes.js';
import { secondsOf } from './timing.js';

const { suite } = await import(`../${process.argv[2]}/suite.js`);
const { createCall } = await suite.start({});

await serve(({ name, size, sizes, files }) => {
  const workload = suite.list(sizes).find((each) => each.name === name && each.size === size);
  const inputs = readInputs(files);
  // A virtual machine can map a page only when it is first read, which is no cost of the call.
  for (const values of Object.values(inputs))
    if (ArrayBuffer.isView(values)) new Uint8Array(values.buffer).slice();
  return secondsOf(createCall(workload, inputs));
});
