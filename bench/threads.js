// A pool of one worker against two, and what it costs to copy an array that is not shared.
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

const timeOn = (pool, op, x, rest) =>
  millisecondsOf(async () => await pool.reduce(op, x, ...rest), 1500);

const rows = [];
for (const [name, [op, x, ...rest]] of Object.entries(CASES)) {
  const alone = await millisecondsOf(() => op(x, ...rest), 500);
  const one = await timeOn(pools[0], op, x, rest);
  const two = await timeOn(pools[1], op, x, rest);
  const rateOf = (time) => figure((x.length * x.data.BYTES_PER_ELEMENT) / time / 1e6);
  rows.push([
    name,
    ...[alone, one, two].map(figure),
    `${figure(one / two)}×`,
    `${rateOf(one)} → ${rateOf(two)}`,
  ]);
}
await Promise.all(pools.map((pool) => pool.close()));
const head = ['Milliseconds', 'No pool', 'One worker', 'Two workers', 'Gain', 'GB/s'];
report('threads', markdownTable(head, rows));
