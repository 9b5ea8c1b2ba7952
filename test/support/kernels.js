import * as nd from 'ndreduce';

const laneOf = (n, data, stride, offset) =>
  Array.from({ length: n }, (_, i) => data[offset + i * stride]);
const countAbove = (...lane) => laneOf(...lane).filter((value) => value > lane[4]).length;

/** Custom reductions with each kind of states. */
export const shareAbove = nd.defineReduction({
  name: 'shareAbove',
  args: ['threshold'],
  output: 'float64',
  kernels: { generic: (...lane) => countAbove(...lane) / lane[0] },
  states: {
    kernel: (...lane) => ({ above: countAbove(...lane), n: lane[0] }),
    merge: (a, b) => ({ above: a.above + b.above, n: a.n + b.n }),
    finish: ({ above, n }) => above / n,
  },
});

export const lastPositive = nd.defineReduction({
  name: 'lastPositive',
  output: 'index',
  kernels: { generic: (...lane) => laneOf(...lane).findLastIndex((value) => value > 0) },
  states: { merge: (_earlier, later) => later },
});
