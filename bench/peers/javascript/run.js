// Answers one request for one JavaScript peer; bench/compare/peers.js describes the exchange.
//
// A peer's module exports:
//   version
//   select(workload)  undefined where it cannot do the row; otherwise a function that takes the
//                     values, builds the peer's arrays, and returns the call or calls to time
//   read(result)      optional: a result as a number or a flat list
//   release(result)   optional: frees a result
import { writeFileSync } from 'node:fs';
import { readValues } from '../../compare/data.js';
import { measure } from '../../compare/timing.js';

function describe({ version, select }, { workloads }) {
  return { version, supported: workloads.map((workload) => Boolean(select(workload))) };
}

function time({ select, read = (result) => result, release }, { workload, input, output }) {
  const calls = select(workload)(readValues(input, workload.dtype, workload.length));
  const copyAnswer = (result) => {
    const answer = read(result);
    return new Float64Array(typeof answer === 'number' ? [answer] : answer);
  };
  return [calls].flat().map((call, index) => {
    const { seconds, answer } = measure(call, { batch: workload.batch, read: copyAnswer, release });
    const path = `${output}-${index}`;
    writeFileSync(path, answer);
    return { seconds, answer: path };
  });
}

try {
  const peer = await import(`./${process.argv[2]}.js`);
  const request = JSON.parse(process.argv[3]);
  console.log(JSON.stringify(request.workloads ? describe(peer, request) : time(peer, request)));
} catch (error) {
  console.error(error.message.split('\n')[0].replace(/ imported from .*/, ''));
  process.exitCode = 1;
}
