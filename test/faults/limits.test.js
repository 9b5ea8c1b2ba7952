import * as nd from 'ndreduce';
import { beforeAll, expect, test } from 'vitest';
import { alone } from '../support/alone.js';

const REFUSED = [
  ['B([2 ** 20, 2 ** 20]).toArray()', /^toArray: .* heap/],
  ['B([2 ** 24, 1]).toArray()', /^toArray: .* heap/],
  ['B([2 ** 12, 2 ** 12], 1n).toArray()', /^toArray: .* heap/],
  ['B([2 ** 25 + 1]).toArray()', /^toArray: .* 2\^25/],
  ['nd.zeros([2 ** 20, 2 ** 20, 0]).toArray()', /^toArray: .* heap/],
  ["B([2 ** 25], 0.5).astype('generic')", /^astype: .* heap/],
  ["B([2 ** 20, 2 ** 20]).astype('generic')", /^astype: .* 2\^25/],
  ["nd.cumsum(B([2 ** 24], 1n), { dtype: 'generic' })", /^cumsum: the result .* heap/],
  ['nd.array(nested(1))', /^array: .* 2\^25/],
  ['nd.array(nested([]))', /^array: .* 2\^25/],
  ['nd.sum(nested([]))', /^sum: .* 2\^25/],
  ['nd.sum([1], { where: new Array(2 ** 32 - 1) })', /^sum: the length of where/],
  ['nd.sum(new Array(2 ** 32 - 1))', /^sum: the length of x/],
  ['nd.quantiles([1], new Array(2 ** 32 - 1))', /^quantiles: the length of ps/],
  ['nd.tversky([1], new Array(2 ** 32 - 1))', /^tversky: the length of b/],
  ['nd.partial(nd.sum, B([2 ** 25, 1]), { dim: 1 })', /^partial: .* heap/],
  ['nd.partial(nd.sum, B([2 ** 22, 1], 1n), { dim: 1 })', /^partial: .* heap/],
  ['nd.partial(nd.max, B([2 ** 39, 1]), { dim: 1 })', /^partial: .* 2\^25/],
  ['nd.reduceChunks(nd.sum, [B([1, 2 ** 26], 1n)], { dim: 0 })', /2\^25/],
  ['nd.join(B([2 ** 20, 2 ** 20]), { dim: 1 })', /^join: .* heap/],
  ["nd.join(B([2 ** 20, 2 ** 20]), '', { dim: 1 })", /^join: .* heap/],
  ['nd.join(B([2 ** 28]))', /^join: .* heap/],
  ["nd.join(B([2 ** 20, 500], 'x'.repeat(2 ** 20)), { dim: 1 })", /^join: .* heap/],
  ['nd.moving(nd.join, B([2 ** 20]), 2 ** 19)', /^join: .* heap/],
  ['nd.quantiles([1], B([2 ** 24]))', /^quantiles: ps .* heap/],
  ['nd.groupBy(nd.sum, B([2 ** 30]), B([2 ** 30]))', /^groupBy: labels .* 2\^30/],
  ['nd.quantile(B([2 ** 39, 1]), B([2 ** 39]), { dim: 1 })', /^quantile: cannot allocate/],
  ['nd.moving(nd.sum, B([2 ** 39]), 2)', /^moving: cannot allocate/],
  ['nd.movingMedian(B([2 ** 31]), 2 ** 31)', /^movingMedian: window .* 2\^30/],
];

let outcomes;
beforeAll(() => {
  outcomes = alone(`
    const nested = (leaf, depth = 12) => (depth ? Array(10).fill(nested(leaf, depth - 1)) : leaf);
    const outcomes = [];
    for (const call of [${REFUSED.map(([code]) => `async () => void (await ${code})`)}])
      outcomes.push(await call().then(() => ({}), ({ name, message }) => ({ name, message })));
    return { outcomes, peak: peak() };`);
});

test.each(REFUSED.map((row, i) => [...row, i]))('%s is refused', (_code, message, i) => {
  expect(outcomes.outcomes[i]).toEqual({
    name: 'RangeError',
    message: expect.stringMatching(message),
  });
});

test('an empty array with huge dimensions takes no time', () => {
  const lengths = alone(`
    const x = nd.zeros([2 ** 20, 2 ** 20, 0]);
    const results = [x.copy(), x.astype('generic'), share(x), nd.cumsum(x), nd.add(x, 1), nd.sum(x)];
    results.push(nd.groupBy(nd.sum, x, [], { dim: 2 }).values, nd.add.assign(x, 1, x));
    results.push(nd.finish(nd.sum, nd.partial(nd.sum, x, { dims: [0, 1] })));
    return results.map(({ length }) => length);`);
  expect(lengths).toEqual([0, 0, 0, 0, 0, 1, 0, 0, 0]);
});

test('nothing is allocated on the way to a refusal', () => {
  expect(outcomes.peak).toBeLessThan(150);
});

test('what is within the limits works', () => {
  expect(nd.zeros([0, 2 ** 39]).toArray()).toEqual([]);
  const none = nd.zeros([0, 2 ** 39]);
  expect(nd.moving(nd.sum, none, 2 ** 38, { partial: true }).shape).toEqual(none.shape);
  expect(nd.array([[], []]).shape).toEqual([2, 0]);
  expect(alone('return B([2 ** 11, 2 ** 11], 0.5).toArray()[2047][2047];')).toBe(0.5);
});

test('too many different values are refused before they fill the heap', () => {
  const messages = alone(
    `
    const x = nd.arange(2 ** 21, { dtype: 'int32' });
    return [() => nd.tversky(x, x), () => nd.groupBy(nd.sum, x, x)].map((call) => {
      try { call(); } catch (error) { return error.message; }
    });`,
    128,
  );
  expect(messages[0]).toMatch(/^tversky: .* heap/);
  expect(messages[1]).toMatch(/^groupBy: .* heap/);
});

test('a wide window of 64-bit integers leaves the heap alone', () => {
  const ends = alone(
    `
    const x = new BigInt64Array(3e6).map((_, i) => BigInt(i % 1000) - 500n);
    return [nd.movingMax, nd.movingSum].map((window) => String(window(x, 2.9e6).get(100000)));`,
    128,
  );
  expect(ends).toEqual(['499', '-1450000']);
});

test('JavaScript takes as many different numbers for labels as an engine does', () => {
  const counts = alone(
    `
    nd.configure({ simd: false });
    const labels = new Float64Array(1e6).map((_, i) => i + 0.5);
    return [labels, new BigInt64Array(labels.buffer)].map((own) => nd.groups(own).keys.length);`,
    128,
  );
  expect(counts).toEqual([1e6, 1e6]);
});
