import { inspect } from 'node:util';
import fc from 'fast-check';
import { arange, array, asarray, full, linspace, NDArray, ones, scalar, zeros } from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, cases, DTYPES, smallShapes } from '../support/arrays.js';
import { elementOf, flatten, indicesOf } from '../support/oracle.js';

const grid = () => arange(12).reshape([3, 4]);
const anyArray = cases({ shapes: smallShapes });

describe('the constructor', () => {
  const view = (...layout) => new NDArray('float64', new Float64Array(6), ...layout, 'row-major');

  test('describes a view', () => {
    expect(view([2, 3], [1, 2], 0)).toMatchObject({
      ...{ dtype: 'float64', shape: [2, 3], strides: [1, 2], offset: 0, ndims: 2, length: 6 },
      flags: { ROW_MAJOR_CONTIGUOUS: false, COLUMN_MAJOR_CONTIGUOUS: true, READONLY: false },
    });
    expect(view([], [0], 5).strides).toEqual([]);
  });

  test('keeps its fields from change', () => {
    const shape = [2, 3];
    const x = view(shape, [3, 1], 0);
    shape[0] = 9;
    expect(x.shape).toEqual([2, 3]);
    expect(() => x.shape.push(1)).toThrow(TypeError);
    expect(() => Object.assign(x, { offset: 3 })).toThrow(TypeError);
  });

  test.each([
    [[7], [1], 0],
    [[3], [-1], 1],
    [[], [], 6],
    [[2], [1, 1], 0],
    [[-1], [1], 0],
    [[2], [0.5], 0],
    [Array(33).fill(1), Array(33).fill(0), 0],
    [[2 ** 20, 2 ** 20 + 1], [0, 0], 0],
  ])('refuses shape %j, strides %j, offset %j', (...layout) => {
    expect(() => view(...layout)).toThrow(RangeError);
  });

  test('refuses a buffer of another dtype', () => {
    expect(() => new NDArray('int8', new Uint8Array(1), [1], [1], 0, 'row-major')).toThrow(
      /Int8Array; got .*Uint8Array/,
    );
  });
});

describe('elements', () => {
  test('are checked for bounds, and count from the end', () => {
    const x = grid().set(-1, 0, 99);
    expect([x.get(2, 0), x.get(-3, -1)]).toEqual([99, 3]);
    for (const index of [[3, 0], [0, -5], [0], [0.5, 0]])
      expect(() => x.get(...index)).toThrow(RangeError);
  });

  test('have the type of their dtype', () => {
    const of = (dtype) => ones([1], { dtype }).get(0);
    expect(['uint8', 'int64', 'bool', 'generic'].map(of)).toEqual([1, 1n, true, 1]);
    expect(scalar(4) + 1).toBe(5);
    expect(() => grid() + 1).toThrow(TypeError);
  });

  test.each([
    ['int8', -2.9, -2],
    ['uint8', 255.9, 255],
    ['uint8', -0.5, 0],
    ['uint8c', 300, 255],
    ['uint8c', 2.7, 2],
    ['int64', 2 ** 62, 2n ** 62n],
    ['uint64', 2n ** 64n - 1n, 2n ** 64n - 1n],
    ['float32', null, NaN],
    ['float64', undefined, NaN],
    ['bool', 0.5, true],
  ])('%s stores %s as %s', (dtype, value, stored) => {
    expect(zeros([1], { dtype }).set(0, value).get(0)).toBe(stored);
    expect(array(Array(40).fill(value), { dtype }).get(39)).toBe(stored);
    if (typeof value === 'number') expect(full([40], value).astype(dtype).get(39)).toBe(stored);
  });

  test.each([
    ['uint8', 256],
    ['uint8', -1],
    ['int32', NaN],
    ['uint8c', NaN],
    ['int16', null],
    ['int64', 2 ** 63],
    ['uint64', -1n],
  ])('%s refuses %s', (dtype, value) => {
    expect(() => zeros([1], { dtype }).set(0, value)).toThrow(RangeError);
    expect(() => array(Array(40).fill(value)).astype(dtype)).toThrow(RangeError);
  });

  test('a string is no number', () => {
    expect(() => array(['1'], { dtype: 'float64' })).toThrow(TypeError);
  });
});

describe('views', () => {
  test('slice follows Python', () => {
    const of = (spec) => arange(6).slice(spec).toArray();
    expect(of([1, 5, 2])).toEqual([1, 3]);
    expect(of([null, null, -2])).toEqual([5, 3, 1]);
    expect(of([-2])).toEqual([4, 5]);
    expect(of([99, -99, -1])).toEqual([5, 4, 3, 2, 1, 0]);
    expect(of([4, 2])).toEqual([]);
    expect(grid().slice(null, -1).toArray()).toEqual([3, 7, 11]);
    for (const specs of [[3], [[0, 1, 0]], [0, 0, 0]])
      expect(() => grid().slice(...specs)).toThrow(RangeError);
  });

  test('share memory', () => {
    const x = grid();
    x.transpose().flip(0).expandDims(0).squeeze().set(0, 1, -1);
    expect(x.get(1, 3)).toBe(-1);
    expect(x.slice([1]).reshape([2, 2, -1]).data).toBe(x.data);
    expect(x.slice(null, [0, 4, 2]).reshape([-1]).data).toBe(x.data);
    expect(x.transpose().reshape([12]).data).not.toBe(x.data);
  });

  test('of a broadcast are read-only', () => {
    const wide = arange(2).broadcastTo([3, 2]);
    expect(wide.toArray()).toEqual([
      [0, 1],
      [0, 1],
      [0, 1],
    ]);
    expect(() => wide.slice(0).set(0, 1)).toThrow(/read-only/);
    expect(wide.copy().flags.READONLY).toBe(false);
    expect(() => arange(2).broadcastTo([3])).toThrow(RangeError);
  });

  test('refuse what makes no sense', () => {
    for (const view of [
      (x) => x.reshape([5, -1]),
      (x) => x.reshape([-1, -1]),
      (x) => x.squeeze(0),
      (x) => x.transpose([0, 0]),
      (x) => x.transpose([0]),
    ]) {
      expect(() => view(grid())).toThrow(RangeError);
    }
  });

  test('reshape, copy and transpose keep the elements of any layout', () => {
    fc.assert(
      fc.property(anyArray, (arrayCase) => {
        const x = build(arrayCase);
        const values = flatten(x);
        expect([x.toArray()].flat(6)).toEqual(values);
        for (const copy of [
          x.copy(),
          x.astype('generic'),
          x.reshape([x.length]),
          x.reshape(x.shape.toReversed()),
        ]) {
          expect(flatten(copy)).toEqual(values);
        }
        const turned = x.transpose();
        expect(indicesOf(x.shape).map((index) => elementOf(turned, index.toReversed()))).toEqual(
          values,
        );
      }),
    );
  });
});

describe('creation', () => {
  test('infers the dtype', () => {
    const inputs = [
      [1],
      [true],
      [1n],
      ['a'],
      [1, null],
      [],
      new Int16Array(1),
      [new Int16Array(1)],
    ];
    expect(inputs.map((values) => array(values).dtype)).toEqual(
      'float64 bool int64 generic generic float64 int16 float64'.split(' '),
    );
  });

  test('reads values in row-major order, whatever the memory order', () => {
    const x = array([1, 2, 3, 4, 5, 6], { shape: [2, 3], order: 'column-major' });
    expect(x.toArray()).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    expect([...x.data]).toEqual([1, 4, 2, 5, 3, 6]);
  });

  test('names a ragged row', () => {
    expect(() => array([[1, 2], [3]])).toThrow(/row \[1\] must be of length 2/);
    expect(() =>
      array([
        [[1], [2]],
        [[3], 4],
      ]),
    ).toThrow(/row \[1, 1\]/);
    expect(() => array([1, [2]])).toThrow(/row \[1\] must be a single value/);
  });

  test('array copies and asarray does not', () => {
    for (const data of [[1, 2], Float32Array.of(1, 2)]) {
      expect(asarray(data).data).toBe(data);
      expect(array(data).data).not.toBe(data);
    }
    expect(() => asarray('abc')).toThrow(TypeError);
    expect(() => array(new Set([1]))).toThrow(/values must be an array/);
  });

  test.each(DTYPES)('fills %s', (dtype) => {
    for (const size of [3, 600_000]) {
      expect(
        [zeros([size], { dtype }).get(-1), full([size], 1, { dtype }).get(-1)].map(Number),
      ).toEqual([0, 1]);
    }
    expect(zeros([600_000], { dtype }).data.length).toBe(600_000);
  });

  test('makes sequences', () => {
    expect(arange(3, 0, -1, { dtype: 'int64' }).toArray()).toEqual([3n, 2n, 1n]);
    expect(arange(2, { dtype: 'int8' }).toArray()).toEqual([0, 1]);
    expect(linspace(0.1, 0.7, 7).get(-1)).toBe(0.7);
    expect(linspace(0, 1, 2, { endpoint: false }).toArray()).toEqual([0, 0.5]);
    expect(linspace(-1e308, 1e308, 3).toArray()).toEqual([-1e308, 0, 1e308]);
    expect(() => arange(0, 1, 0)).toThrow(RangeError);
  });

  test('refuses an allocation that cannot be made', () => {
    for (const dtype of ['float64', 'generic'])
      expect(() => zeros([2 ** 39], { dtype })).toThrow(/zeros: cannot allocate/);
  });
});

describe('printing', () => {
  test('aligns the values', () => {
    expect(
      inspect(
        array([
          [1.5, -20],
          [NaN, 4],
        ]),
      ),
    ).toBe('NDArray float64 [2, 2]\n[[1.5, -20],\n [NaN,   4]]');
    expect(inspect(scalar(true))).toBe('NDArray bool [] true');
  });

  test('shortens large arrays', () => {
    expect(inspect(arange(1000))).toBe(
      'NDArray float64 [1000] [  0,   1,   2, ..., 997, 998, 999]',
    );
    expect(inspect(scalar(0).broadcastTo(Array(32).fill(2))).length).toBeLessThan(3000);
  });
});
