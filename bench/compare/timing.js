import { Bench } from 'tinybench';

/**
 * How to sample a call, chosen by how long its first run took. Times are in milliseconds. Python
 * is sent the same table. A call slower than every entry has its first run as its only sample.
 */
export const SAMPLING = [
  { firstRunUnder: 50, warmupTime: 200, warmupIterations: 8, time: 150, iterations: 7 },
  { firstRunUnder: 600, warmupTime: 200, warmupIterations: 8, time: 150, iterations: 5 },
];

function medianMilliseconds(call, { warmupTime, warmupIterations, time, iterations }) {
  const warmup = warmupIterations > 0;
  const bench = new Bench({ warmup, warmupTime, warmupIterations, time, iterations, throws: true });
  // Unless told, tinybench calls the function once more to find out whether it is asynchronous.
  bench.add('call', call, { async: false });
  return bench.runSync()[0].result.latency.p50;
}

/**
 * The median seconds that `call` takes, those of its `first` run, and its answer as `read` gives it. `release` frees a
 * result, for the libraries that need it, and is part of the time.
 */
export function measure(call, { batch = 1, read = (result) => result, release } = {}) {
  // Every result is stored, so that the compiler cannot drop the work as unused.
  let result;
  const firstRun = medianMilliseconds(
    () => {
      result = call();
    },
    { warmupTime: 0, warmupIterations: 0, time: 0, iterations: 1 },
  );
  const answer = read(result);
  release?.(result);

  const first = firstRun / 1000;
  const sampling = SAMPLING.find(({ firstRunUnder }) => firstRun < firstRunUnder);
  if (!sampling) return { seconds: first, first, answer };
  const runBatch = () => {
    for (let count = 0; count < batch; count++) {
      result = call();
      release?.(result);
    }
  };
  return { seconds: medianMilliseconds(runBatch, sampling) / 1000 / batch, first, answer };
}
