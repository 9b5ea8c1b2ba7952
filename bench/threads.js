// One thread against two, and what it costs to copy an array that is not shared.
import * as nd from 'ndreduce';
import { createPool, share } from 'ndreduce/parallel';
import { figure, markdownTable, millisecondsOf, randomArray, report } from './tools.js';

const pools = [1, 2].map((threads) => createPool({ threads }));
const plain = randomArray([1e7]);
const floats = share(randomArray([1e8], 'float32'));
const CASES = {
  '`variance` of 10⁸ float32': [nd.variance, floats],
  '`max` of the same, bound by memory': [nd.max, floats],
  '`median` of the rows of 10⁴ × 10³ float64': [
    nd.median,
    share(plain).reshape([1e4, 1e3]),
    { dim: 1 },
  ],
  'The same, not shared': [nd.median, plain.reshape([1e4, 1e3]), { dim: 1 }],
  '`sum` of 10⁴ float64, which stays on the calling thread': [nd.sum, plain.slice([0, 1e4])],
};

/** Workers compile in the background for their first hundred calls or so, which needs a core. */
async function timesOn(pool, op, x, rest) {
  const call = async () => await pool.reduce(op, x, ...rest);
  return { early: await millisecondsOf(call, 500), steady: await millisecondsOf(call, 3000) };
}

const rows = [];
for (const [name, [op, x, ...rest]] of Object.entries(CASES)) {
  const alone = await millisecondsOf(() => op(x, ...rest), 500);
  const one = await timesOn(pools[0], op, x, rest);
  const two = await timesOn(pools[1], op, x, rest);
  const rateOf = ({ steady }) => figure((x.length * x.data.BYTES_PER_ELEMENT) / steady / 1e6);
  rows.push([
    name,
    ...[alone, one.steady, two.steady].map(figure),
    `${figure(one.steady / two.steady)}×`,
    `${figure(one.early / two.early)}×`,
    `${rateOf(one)} → ${rateOf(two)}`,
  ]);
}
await Promise.all(pools.map((pool) => pool.close()));
const head = ['Milliseconds', 'No pool', 'One thread', 'Two threads', 'Gain', 'Early gain', 'GB/s'];
report('threads', markdownTable(head, rows));
