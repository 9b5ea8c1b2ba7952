// Growth of `groupBy` in the rows and the groups at once, for keys that trouble a hash table.
import * as nd from 'ndreduce';
import { formatSize } from '../harness/format.js';
import { figure, growthCells, markdownTable, megabytesAddedBy, randomArray } from '../tools.js';

const ROWS_IN_A_GROUP = 100;

/** Visits the groups in a scrambled order. */
const groupOf = (row, rows) =>
  (Math.imul(row, 0x9e3779b1) >>> 0) % Math.ceil(rows / ROWS_IN_A_GROUP);

const KEYS = {
  'sorted int32': [Int32Array, (row) => row / ROWS_IN_A_GROUP],
  'scattered int32': [Int32Array, (row, rows) => Math.imul(groupOf(row, rows), 0x85ebca6b)],
  'float64 multiples of 2³²': [Float64Array, (row, rows) => groupOf(row, rows) * 2 ** 32],
  'int64 with the same low bits': [BigInt64Array, (row, rows) => BigInt(groupOf(row, rows)) << 40n],
};

export const measures = {
  async growth(size, name) {
    const [TypedArray, keyOf] = KEYS[name];
    const calls = [size / 100, size / 10].map((rows) => {
      const x = randomArray([rows]);
      const keys = new TypedArray(rows).map((_, row) => keyOf(row, rows));
      return () => nd.groupBy(nd.mean, x, keys);
    });
    return [name, ...(await growthCells(calls))];
  },
  memory(size) {
    const x = randomArray([size]);
    const keys = new Int32Array(size);
    for (let row = 0; row < size; row++) keys[row] = groupOf(row, 1000 * ROWS_IN_A_GROUP);
    const start = performance.now();
    const added = megabytesAddedBy(() => nd.groupBy(nd.mean, x, keys));
    return [performance.now() - start, added].map(figure);
  },
};

export function describe(alone, size) {
  const times = [size / 100, size / 10].map((rows) => `ms at ${formatSize(rows)}`);
  const [milliseconds, added] = alone('memory');
  return [
    markdownTable(
      [`\`groupBy\` mean, ${ROWS_IN_A_GROUP} rows a key`, ...times, 'Growth'],
      Object.keys(KEYS).map((name) => alone('growth', name)),
    ),
    `A first mean of ${formatSize(size)} float64 rows by 1,000 int32 keys takes ${milliseconds} ms, and adds ${added} MB to their ${figure((12 * size) / 1e6)} MB.`,
  ];
}
