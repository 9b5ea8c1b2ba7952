// The built-in reductions beside ndarray-ops. Arguments select reductions: npm run bench -- sum max
import ndarray from 'ndarray';
import ops from 'ndarray-ops';
import * as nd from 'ndreduce';
import { benchmark } from 'ndreduce/bench';
import { useEveryDtype } from './warm.js';

const scijs = (x) => ndarray(x.data, [...x.shape], [...x.strides], x.offset);

/** ndarray-ops has no axes, so its users reduce one picked row or column at a time. */
function byLanes(reduce) {
  return (x, { dims }) => {
    const view = scijs(x);
    if (!dims) return reduce(view);
    const lanes = dims[0] === 0 ? view.transpose(1, 0) : view;
    return Float64Array.from({ length: lanes.shape[0] }, (_, i) => reduce(lanes.pick(i, null)));
  };
}

const BASELINES = {
  sum: ops.sum,
  mean: (view) => ops.sum(view) / view.size,
  variance: (view) => (ops.norm2squared(view) - ops.sum(view) ** 2 / view.size) / (view.size - 1),
  min: ops.inf,
  max: ops.sup,
  argmax: (view) => ops.argmax(view)[0],
};

const wanted = process.argv.slice(2);
useEveryDtype();
for (const [name, baseline] of Object.entries(BASELINES)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const rows = [];
  for (const dims of [undefined, [0], [1]]) {
    const measured = await benchmark(nd[name], {
      shapes: [[1000, 1000]],
      dtypes: ['float64', 'float32', 'uint8'],
      dims,
      against: { 'ndarray-ops': byLanes(baseline) },
      time: 100,
    });
    rows.push(...measured.map((row) => ({ dims: dims?.[0] ?? 'all', ...row })));
  }
  console.log(name);
  console.table(rows);
}
