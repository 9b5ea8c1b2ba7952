import fc from 'fast-check';
import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { indicesOf } from '../support/oracle.js';

const viewOf = (shape, strides) =>
  new nd.NDArray('float64', new Float64Array(201), shape, strides, 100, 'row-major');

test.each([
  ['a reduction', (out) => nd.sum.assign(nd.ones([2, 2, 3]), out, { dim: 2 })],
  ['a scan', (out) => nd.cumsum.assign(nd.ones([2, 2]), out)],
  ['a window', (out) => nd.movingMean.assign(nd.ones([2, 3]), 2, out)],
  ['moving', (out) => nd.moving.assign(nd.sum, nd.ones([2, 3]), 2, out)],
  ['add', (out) => nd.add.assign(nd.ones([2, 2]), 1, out)],
  ['map', (out) => nd.map.assign(Math.abs, nd.ones([2, 2]), out)],
])('%s refuses an out that overlaps itself', (_name, call) => {
  const out = viewOf([2, 2], [1, 1]);
  expect(() => call(out)).toThrow(TypeError);
  expect(() => call(out)).toThrow(/out must not overlap itself/);
  expect(out.data.some(Boolean)).toBe(false);
});

test('out is refused exactly where two indices share an element', () => {
  const axis = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: -11, max: 11 }));
  const interleaved = [
    [3, 2],
    [2, 3],
  ];
  const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 3 }), (axes) => {
    const [shape, strides] = [0, 1].map((part) => axes.map((pair) => pair[part]));
    const places = indicesOf(shape).map((index) =>
      index.reduce((at, i, dim) => at + i * strides[dim], 0),
    );
    const x = nd.arange(places.length).reshape(shape);
    const copy = () => nd.add.assign(x, 0, viewOf(shape, strides)).toArray();
    if (new Set(places).size < places.length) expect(copy).toThrow(TypeError);
    else expect(copy()).toEqual(x.toArray());
  });
  fc.assert(property, { numRuns: 1000, examples: [[interleaved]] });
});
