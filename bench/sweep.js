// Nanoseconds an element over dtype × layout × lane length, to find cliffs: npm run bench:sweep -- max
import * as nd from 'ndreduce';
import { figure, markdownTable, millisecondsOf, randomArray, report } from './tools.js';
import { useEveryDtype } from './warm.js';

const SIZE = 1e6;
const LENGTHS = [2, 4, 8, 16, 64, 256, 1024, 16384, SIZE];
const DTYPES = ['float64', 'float32', 'int32', 'int16', 'uint8', 'int64', 'generic'];
const CLIFF = 4;

const rowsOf = (buffer, length, width = 1) =>
  buffer.slice([0, Math.floor(SIZE / length) * length * width]).reshape([-1, length * width]);
const mask = randomArray([SIZE], 'bool');

/** Each gives a view of about SIZE elements, and options that make its lanes `length` long. */
const LAYOUTS = {
  rows: (buffer, length) => [rowsOf(buffer, length), { dim: 1 }],
  columns: (buffer, length) => [rowsOf(buffer, length).reshape([length, -1]), { dim: 0 }],
  reversed: (buffer, length) => [rowsOf(buffer, length).flip(1), { dim: 1 }],
  stepped: (buffer, length) => [rowsOf(buffer, length, 2).slice(null, [0, null, 2]), { dim: 1 }],
  masked: (buffer, length) => [rowsOf(buffer, length), { dim: 1, where: rowsOf(mask, length) }],
};

const named = process.argv.slice(2).filter((name) => name in nd);
const sections = [];
useEveryDtype();
for (const name of named.length > 0 ? named : ['sum']) {
  const rows = [];
  for (const dtype of DTYPES) {
    const buffer = randomArray([2 * SIZE], dtype);
    for (const [layout, viewOf] of Object.entries(LAYOUTS)) {
      const costs = [];
      for (const length of LENGTHS) {
        const [x, options] = viewOf(buffer, length);
        // A mask can empty a lane, for which an integer extreme has no result.
        const wide = options.where && !name.startsWith('arg') ? { dtype: 'float64' } : {};
        costs.push(
          (1e6 * (await millisecondsOf(() => nd[name](x, { ...options, ...wide }), 25))) / x.length,
        );
      }
      const isCliff = (i) =>
        costs[i] > CLIFF * Math.min(costs[i - 1] ?? Infinity, costs[i + 1] ?? Infinity);
      rows.push([
        `${dtype} ${layout}`,
        ...costs.map((cost, i) => (isCliff(i) ? `**${figure(cost)}**` : figure(cost))),
      ]);
    }
    console.error(`${name}: ${dtype} done`);
  }
  sections.push(markdownTable([`\`${name}\``, ...LENGTHS], rows));
}
report('sweep', sections.join('\n\n'));
