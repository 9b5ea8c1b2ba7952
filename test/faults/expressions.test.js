import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';

const { array, lazy } = nd;
const formulaOf = (formula, args = []) =>
  nd.defineReduction({ name: 'formula', output: 'float64', args, formula });

describe.each([
  ['stored', (x) => x],
  ['lazy', lazy],
])('of a %s operand', (_, wrap) => {
  const elements = (op, x, ...rest) => array(op(wrap(x), ...rest)).toArray();

  test('a generic result holds bigints only from 64-bit arrays and bare bigints', () => {
    const generic = { dtype: 'generic' };
    const wide = BigInt64Array.of(2n ** 60n, -1n);
    expect(elements(nd.add, wide, 1, generic)).toEqual([2n ** 60n + 1n, 0]);
    expect(elements(nd.multiply, [3, 0.5], 2n, generic)).toEqual([6n, 1]);
    expect(elements(nd.add, Int8Array.of(1), 1, generic)).toEqual([2]);
    expect(elements(nd.floor, [1, 2.5], generic)).toEqual([1, 2]);
    expect(elements(nd.greater, wide, 0, generic)).toEqual([true, false]);
    expect(nd.add.assign(wrap(wide), 1, [0, 0])).toEqual([2n ** 60n + 1n, 0]);
  });

  test('a zero keeps its sign beside large integers', () => {
    const wide = BigInt64Array.of(-(2n ** 60n), 2n ** 60n);
    expect(elements(nd.multiply, wide, 0)).toEqual([-0, 0]);
    expect(elements(nd.minimum, wide, -0)).toEqual([-(2 ** 60), -0]);
    expect(array(nd.subtract(-0, wrap(BigInt64Array.of(0n)))).toArray()).toEqual([-0]);
    const product = nd.multiply(wrap(wide), 3);
    expect(array(nd.multiply(product, 0)).toArray()).toEqual([-0, 0]);
  });
});

test('polyval takes millions of coefficients, but not into a lazy expression', () => {
  expect(nd.polyval(nd.ones([2 ** 22]), [1, -1, 0.5]).toArray()).toEqual([2 ** 22, 0, 2]);
  const x = nd.linspace(-1, 1, 300);
  for (const length of [1000, 1001]) {
    const coefficients = Array.from({ length }, (_, i) => (i % 7) - 3);
    const horner = (value) => coefficients.reduce((total, next) => total * value + next);
    expect(nd.polyval(coefficients, x).toArray()).toEqual(x.toArray().map(horner));
  }
  expect(() => nd.polyval(nd.ones([1001]), lazy(x))).toThrow(RangeError);
});

describe('a formula', () => {
  test('counts a NaN that is no input, under the outer skipNaN', () => {
    const skipNaN = { skipNaN: true };
    expect(formulaOf((x) => nd.dot(x, nd.mean(nd.log(x))))([-1, 2], skipNaN).get()).toBeNaN();
    const scaled = formulaOf((x, factor) => nd.dot(x, factor), ['factor']);
    expect(scaled([1, 2], NaN, skipNaN).get()).toBeNaN();
    expect(scaled([1, NaN], 3, skipNaN).get()).toBe(3);
  });

  test('searches in float64, whatever the dtype', () => {
    const x = Float32Array.of(1, 0.1);
    const find = formulaOf((lane, value) => nd.indexOf(lane, value), ['value']);
    expect([find(x, 0.1).get(), find(x, x[1]).get()]).toEqual([-1, 1]);
  });

  test('reads the arguments and options of its reductions as they do', () => {
    const options = Object.assign(Object.create(null), { skipNaN: true });
    expect(formulaOf((x) => nd.sum(x, options))([1, NaN]).get()).toBe(1);
    expect(() => formulaOf((x) => nd.lastIndexOf(x, undefined, 1))).toThrow(TypeError);
  });

  test('that is async is refused, and leaves no rejection behind', async () => {
    let returned;
    const formula = (x) => (returned = (async () => nd.sum(x))());
    expect(() => formulaOf(formula)).toThrow(TypeError);
    expect(await returned.then(() => 'fulfilled')).toBe('fulfilled');
  });
});
