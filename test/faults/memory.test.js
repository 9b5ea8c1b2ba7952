import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { alone } from '../support/alone.js';
import { expectClose, meanOf, quantileOf, sortedOf } from '../support/oracle.js';

test("the host's allocator is left alone", () => {
  const kept = alone(`
    nd.cumsum(nd.zeros([32768]));
    const before = resident();
    let buffers = Array.from({ length: 20 }, () => new Uint8Array(1e7).fill(1));
    globalThis.later = new Uint8Array(2e5).fill(1);
    buffers = undefined;
    gc();
    gc();
    return resident() - before;`);
  expect(kept).toBeLessThan(50);
});

test('ties are counted, not kept', () => {
  const { values, grown } = alone(`
    const x = new Uint8Array(2e7).fill(7);
    const before = peak();
    const values = [nd.quantile(x, 0.001).get(), nd.quantile(x, 0.999).get()];
    for (let i = 0; i < x.length; i++) x[i] = i % 2;
    values.push(nd.median(x).get());
    return { values, grown: peak() - before };`);
  expect(values).toEqual([7, 7, 0.5]);
  expect(grown).toBeLessThan(50);
});

test.each([true, false])('ranks among ties are right, with simd %j', (simd) => {
  nd.configure({ simd });
  // Two heavy values, with a few others below, between and above them.
  const x = Array.from({ length: 60_000 }, (_, i) => (i % 97 ? i % 2 : ((i * 7) % 300) / 100 - 1));
  const sorted = sortedOf(x);
  const edges = [
    sorted.indexOf(0),
    sorted.lastIndexOf(0),
    sorted.indexOf(1),
    sorted.lastIndexOf(1),
  ];
  const typed = Float64Array.from(x);
  for (const rank of edges.flatMap((edge) => [edge - 1, edge, edge + 1])) {
    const p = (rank + 0.25) / (x.length - 1);
    expect(nd.quantile(typed, p, { method: 'lower' }).get()).toBe(sorted[rank]);
  }
  expectClose(nd.median(typed).get(), ...quantileOf(x, 0.5));
  expectClose(nd.trimmedMean(typed, 600).get(), ...meanOf(sorted.slice(600, -600)));
});

test('an accumulator takes no memory before its values', () => {
  const { values, grown } = alone(`
    const before = peak();
    const values = [nd.incrSum, nd.incrMean, nd.incrVariance, nd.incrMinMax].flatMap((make) =>
      [5e7, 2 ** 32].map((window) => make({ window })).map((add) => [add(1), add(3)][1]));
    return { values, grown: peak() - before };`);
  expect(values).toEqual([4, 4, 2, 2, 2, 2, [1, 3], [1, 3]]);
  expect(grown).toBeLessThan(20);
});

test.each([1024, 1025, 2048, 5000])('growing to a window of %i changes no result', (window) => {
  nd.configure({ simd: false });
  const x = Array.from({ length: 3 * window }, (_, i) => (i === 900 ? NaN : Math.sin(i) * i));
  for (const skipNaN of [false, true]) {
    const streamed = (make, pick = (result) => result) => {
      const add = make({ window, skipNaN });
      return x.map((value) => pick(add(value)));
    };
    const whole = (op) => op(x, window, { partial: true, skipNaN }).toArray();
    expect(streamed(nd.incrMean)).toEqual(whole(nd.movingMean));
    expect(streamed(nd.incrVariance)).toEqual(whole(nd.movingVariance));
    expect(streamed(nd.incrMinMax, ([min]) => min)).toEqual(whole(nd.movingMin));
  }
});

test('a loop of grouped medians does not keep its sorted copies', () => {
  const kept = alone(`
    const x = new Float64Array(1e6).fill(1);
    const labels = new Int32Array(1e6).map((_, i) => i % 7);
    for (let n = 1e6; n > 1e6 - 20; n--) nd.groupBy(nd.median, x.subarray(0, n), labels.subarray(0, n));
    gc();
    gc();
    return process.memoryUsage().arrayBuffers / 2 ** 20;`);
  expect(kept).toBeLessThan(50);
});
