/**
 * How a call is sampled, in milliseconds; Python is sent the same table. A phase lasts until it has
 * had both its `calls` and its `time`, or has reached its `limit`. The first call counts toward the
 * warm-up's limit, and one that takes over `onceOver` is the only sample.
 */
export const SAMPLING = {
  onceOver: 600,
  warmup: { calls: 8, time: 100, limit: 300 },
  samples: { calls: 7, time: 100, limit: 200 },
};

export const QUICK_SAMPLING = {
  onceOver: 150,
  warmup: { calls: 3, time: 15, limit: 40 },
  samples: { calls: 5, time: 20, limit: 40 },
};

export function secondsOf(call) {
  const start = performance.now();
  call();
  return (performance.now() - start) / 1000;
}

function takeSamples(call, { calls, time, limit }, spent = 0) {
  const start = performance.now();
  const samples = [];
  for (let elapsed = 0; spent + elapsed < limit; elapsed = performance.now() - start) {
    if (samples.length >= calls && elapsed >= time) break;
    samples.push(secondsOf(call));
  }
  return samples;
}

/**
 * The median seconds that `call` takes, and its answer as `read` gives it. `release` frees a result,
 * for the libraries that need it, and is part of the time. A sample is `batch` calls.
 */
export function measure(call, options = {}) {
  const { batch = 1, read = (result) => result, release, sampling = SAMPLING } = options;
  // Every result is stored, so that the compiler cannot drop the work as unused.
  let result;
  const first = secondsOf(() => {
    result = call();
  });
  const answer = read(result);
  release?.(result);
  if (first * 1000 > sampling.onceOver) return { seconds: first, answer };

  const runBatch = () => {
    for (let count = 0; count < batch; count++) {
      result = call();
      release?.(result);
    }
  };
  takeSamples(runBatch, sampling.warmup, first * 1000);
  const samples = takeSamples(runBatch, sampling.samples).sort((a, b) => a - b);
  return { seconds: samples[(samples.length - 1) >> 1] / batch, answer };
}
