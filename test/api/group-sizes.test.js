// Groups either side of the sizes at which the compiled engines change their way, against plain loops.
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { randomOf } from '../support/arrays.js';

const total = (values) => values.reduce((a, b) => a + b, 0);
const greatest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** Each takes a group's values, with NaN for those that are left out, and then only the others. */
const ORACLES = {
  sum: (_all, kept) => total(kept),
  count: (_all, kept) => kept.length,
  max: (_all, kept) => (kept.length > 0 ? greatest(kept) : NaN),
  argmax: (all, kept) => all.indexOf(greatest(kept)),
  last: (_all, kept) => kept.at(-1) ?? NaN,
  any: (_all, kept) => +kept.some(Boolean),
  variance(_all, kept) {
    const [n, sum] = [kept.length, total(kept)];
    return n > 1 ? (n * total(kept.map((value) => value * value)) - sum * sum) / n / (n - 1) : NaN;
  },
  median(_all, kept) {
    const sorted = Float64Array.from(kept).sort();
    return (sorted[(kept.length - 1) >> 1] + sorted[kept.length >> 1]) / 2;
  },
};

/** Positions, lanes and groups: about a short run, a block, a leaf, a tile, and enough for threads. */
const SIZES = [
  [127, 1, 3],
  [128, 1, 3],
  [4800, 1, 100],
  [3073, 1, 3],
  [65536, 1, 65],
  [65537, 1, 1365],
  [140000, 1, 4097],
  [300, 5, 4],
  [300, 6, 4],
  [4097, 17, 64],
  [260, 513, 2],
];

function columnsOf(length, lanes, count, seed) {
  const random = randomOf(seed);
  const whole = (limit) => Math.floor(random() * limit);
  return {
    labels: new Int32Array(length).map(() => whole(count)),
    data: new Float64Array(length * lanes).map(() => whole(2000) - 1000),
    mask: new Uint8Array(length * lanes).map(() => whole(8)),
  };
}

test.each(SIZES)('%i positions of %i lanes in %i groups', (length, lanes, count) => {
  const names = fc.shuffledSubarray(Object.keys(ORACLES), { minLength: 1, maxLength: 2 });
  const flags = fc.record({ masked: fc.boolean(), absolute: fc.boolean(), hashed: fc.boolean() });
  const dtypes = fc.constantFrom('float64', 'float32');
  const check = (chosen, { masked, absolute, hashed }, dtype, seed) => {
    const { labels, data, mask } = columnsOf(length, lanes, count, seed);
    const shaped = (flat) => nd.asarray(flat).reshape([length, lanes]);
    const { keys, values } = nd.groupBy(
      Object.fromEntries(chosen.map((name) => [name, nd[name]])),
      shaped(data).astype(dtype),
      hashed ? labels.map((label) => -label) : labels,
      { absolute, where: masked ? shaped(mask).astype('bool') : undefined },
    );
    const members = new Map();
    for (let i = 0; i < length; i++) {
      if (!members.has(labels[i])) members.set(labels[i], []);
      members.get(labels[i]).push(i);
    }
    expect(keys.map(Math.abs).join()).toBe([...members.keys()].join());
    const wrong = [];
    for (const [group, positions] of [...members.values()].entries())
      for (let lane = 0; lane < lanes; lane++) {
        const places = positions.map((position) => position * lanes + lane);
        const all = places.map((place) => (masked && !mask[place] ? NaN : data[place]));
        const kept = all.filter((value) => !Number.isNaN(value));
        for (const name of chosen) {
          const own = ORACLES[name](all, kept);
          const expected = name === 'argmax' && absolute ? (positions[own] ?? -1) : own;
          const actual = values[name].data[group * lanes + lane];
          const share = name !== 'variance' ? 0 : dtype === 'float32' ? 1e-7 : 1e-13;
          if (!Object.is(actual, expected) && !(Math.abs(actual - expected) <= share * expected))
            wrong.push({ name, group, lane, actual, expected });
        }
      }
    expect(wrong.slice(0, 3)).toEqual([]);
  };
  fc.assert(fc.property(names, flags, dtypes, fc.nat(), check), { numRuns: 6 });
});

test.each(SIZES)(
  'int64 is exact in %i positions of %i lanes in %i groups',
  (length, lanes, count) => {
    const { labels, data } = columnsOf(length, lanes, count, 1);
    const integers = BigInt64Array.from(data, (value) => BigInt(value) * 2n ** 43n + 1n);
    const { keys, values } = nd.groupBy(
      nd.sum,
      nd.asarray(integers).reshape([length, lanes]),
      labels,
    );
    const places = new Map(keys.map((key, group) => [key, group * lanes]));
    const expected = new BigInt64Array(keys.length * lanes);
    for (let i = 0; i < integers.length; i++)
      expected[places.get(labels[Math.floor(i / lanes)]) + (i % lanes)] += integers[i];
    expect(values.data.join()).toBe(expected.join());
  },
);

test('a label that first comes late is numbered in its turn', () => {
  const labels = new Float64Array(400000).map((_, i) => (i % 7) / 2);
  labels.set([NaN, -0, 9.5], 390000);
  labels[200000] = 9.5;
  const { keys, sizes } = nd.groups(labels);
  expect(keys).toEqual([0, 0.5, 1, 1.5, 2, 2.5, 3, 9.5, NaN]);
  expect(sizes.slice(7)).toEqual([2, 1]);
});

test("a group's sum is finite where only a partial sum overflows", () => {
  const x = new Float64Array(1000);
  x.set([1e308, 1, 1e308, 2, -1e308, 3], 500);
  const labels = new Int32Array(1000).map((_, i) => i % 2);
  expect(nd.groupBy(nd.sum, x, labels).values.toArray()).toEqual([1e308, 6]);
});

test("a later call leaves alone the sorted copy that a user's kernel has kept", () => {
  const kept = [];
  const keep = nd.defineReduction({
    name: 'keep',
    output: 'float64',
    kernels: { generic: (_n, data) => kept.push({ data, before: [...data] }) },
  });
  const labels = new Int32Array(1000).map((_, i) => i % 2);
  const medians = (value) => nd.groupBy(nd.median, new Float64Array(1000).fill(value), labels);
  const first = medians(1);
  nd.groupBy(keep, Float64Array.from(labels), labels);
  expect([medians(3), medians(4), first].map(({ values }) => values.get(1))).toEqual([3, 4, 1]);
  expect(kept.map(({ data }) => [...data])).toEqual([kept[0].before, kept[1].before]);
});
