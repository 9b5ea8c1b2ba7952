// Answers requests for the JavaScript peers; bench/harness/peers.js describes them.
//
// A peer's module exports:
//   version
//   select(workload)  undefined where it cannot do the row; otherwise a function that takes the
//                     values (for a job, its inputs by name), and returns the call or calls to time
//   read(result)      optional: a result as a number or a flat list
//   release(result)   optional: frees a result
import { writeFileSync } from 'node:fs';
import { toValues } from '../../harness/answers.js';
import { readInputs } from '../../harness/data.js';
import { serve } from '../../harness/processes.js';
import { measure } from '../../harness/timing.js';

function describe({ version, select }, { workloads }) {
  return { version, supported: workloads.map((workload) => Boolean(select(workload))) };
}

function time({ select, read = (result) => result, release }, request) {
  const { suite, workload, files, output, sampling } = request;
  const inputs = readInputs(files);
  const calls = select(workload)(suite === 'jobs' ? inputs : inputs.x);
  const copyAnswer = (result) => toValues(read(result));
  const options = { batch: workload.batch, read: copyAnswer, release, sampling };
  return [calls].flat().map((call, index) => {
    const { seconds, answer } = measure(call, options);
    const path = `${output}-${index}`;
    writeFileSync(path, answer);
    return { seconds, answer: path };
  });
}

await serve(async (request) => {
  const peer = await import(`./${request.peer}.js`);
  return request.workloads ? describe(peer, request) : time(peer, request);
});
