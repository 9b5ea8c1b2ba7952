import { findDifference, toValues } from './answers.js';
import { measure } from './timing.js';

/** Makes a call that is given as [function, ...arguments]. */
export function makeCall([operation, ...args]) {
  if (!operation) throw new Error('ndreduce does not export its function');
  return operation(...args);
}

function timeOurs(workload, { lastCall, read = (result) => result }, expected, sampling) {
  try {
    const { seconds, answer } = measure(() => makeCall(lastCall()), {
      batch: workload.batch,
      read: (result) => toValues(read(result)),
      sampling,
    });
    const difference = findDifference(workload, expected, answer);
    if (difference) return { failure: `wrong (${difference})` };
    const [operation, ...args] = lastCall();
    return { ours: seconds, backend: operation.explain?.(...args).backend };
  } catch (error) {
    return { failure: error.message };
  }
}

/**
 * Times `ways.lastCall` and the call that it gives, and `ways.loop` if that is among the `peers`.
 * The loop's answer is the `expected` one, so the peers can be checked where ndreduce fails.
 */
export function measureBesideLoop(workload, ways, { peers, sampling, ownSampling }) {
  const { seconds, answer: expected } = peers.some(({ name }) => name === 'loop')
    ? measure(ways.loop, { batch: workload.batch, read: toValues, sampling })
    : { answer: toValues(ways.loop()) };
  const ours = timeOurs(workload, ways, expected, ownSampling);
  return { expected, ...ours, peers: seconds ? { loop: seconds } : {} };
}
