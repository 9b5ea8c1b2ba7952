import fc from 'fast-check';
import {
  argmax,
  array,
  configure,
  defineReduction,
  environment,
  ones,
  sum,
  variance,
} from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { build, cases, optionCases, optionsFor, smallShapes } from '../support/arrays.js';
import { flatten, lanesOf } from '../support/oracle.js';

const laneOf = (n, data, stride, offset) =>
  Array.from({ length: n }, (_, i) => data[offset + i * stride]);
const define = (output, generic, more) =>
  defineReduction({ name: 'custom', output, kernels: { generic }, ...more });

describe('a custom kernel', () => {
  test('gets each lane in row-major order, and its indices are mapped back', () => {
    const collect = define('generic', laneOf);
    const last = define('index', (n) => n - 1);
    fc.assert(
      fc.property(cases({ shapes: smallShapes }), optionCases, (arrayCase, optionCase) => {
        const x = build(arrayCase);
        const options = optionsFor(x, optionCase, arrayCase.seed);
        const lanes = lanesOf(x, options);
        const read = x.dtype === 'bool' ? Boolean : (value) => value;
        expect(flatten(collect(x, options)).map((lane) => lane.map(read))).toEqual(
          lanes.map(({ values }) => values),
        );
        expect(flatten(last(x, options))).toEqual(
          lanes.map(({ positions }) => positions.at(-1) ?? -1),
        );
      }),
    );
  });

  test.each(['row-major', 'column-major'])('gets broadcast arguments, for %s input', (order) => {
    const echo = define('float64', (...args) => args[4], { args: ['value'] });
    const x = ones([2, 5, 3], { order });
    expect(echo(x, [7, 8, 9], { dim: 1 }).toArray()).toEqual([
      [7, 8, 9],
      [7, 8, 9],
    ]);
    expect(echo(x, [[7], [8]], { dim: 1, keepdims: true }).toArray()).toEqual([
      [[7, 7, 7]],
      [[8, 8, 8]],
    ]);
    expect(() => echo(x, [1, 2], { dim: 1 })).toThrow(
      /custom: value must broadcast to shape \[2, 3\]/,
    );
    expect(() => echo(x)).toThrow(/value must be a scalar or an array/);
    expect(() => echo(x, { dim: 1 })).toThrow(/before any options/);
  });

  test('is picked by dtype, with generic for the rest', () => {
    const which = defineReduction({
      name: 'which',
      output: 'int8',
      kernels: { generic: () => 0, float32: () => 1 },
    });
    expect([which(new Float32Array(1)).get(), which(new Int8Array(1)).get()]).toEqual([1, 0]);
    expect(which.explain(new Int8Array(1))).toMatchObject({ kernel: 'generic', backend: 'custom' });
  });

  test('sees numbers where the reduction is numeric', () => {
    const first = (_n, data, _stride, offset) => data[offset];
    expect(() => define('float', first)(['a'])).toThrow(/index \[0\]/);
    expect(define('same', first, { numeric: true })([null]).get()).toBe(NaN);
    expect(define('same', first)(['a']).get()).toBe('a');
  });

  test('that fails leaves out alone', () => {
    const out = Float64Array.of(7, 7);
    const picky = define('float64', (_n, data, _stride, offset) =>
      data[offset] > 1 ? undefined : 0,
    );
    expect(() => picky.assign([[1], [2]], out, { dim: 1 })).toThrow(/kernel's result/);
    expect([...out]).toEqual([7, 7]);
    expect(() => define('index', (n) => n)([1, 2])).toThrow(/-1 or an index below 2; got 2/);
  });

  test.each([
    [undefined, /name must be a string/],
    [{ name: 'a', output: 'huge', kernels: { generic() {} } }, /output must be one of/],
    [
      { name: 'a', output: 'same', kernels: { float64() {} } },
      /kernels.generic must be a function/,
    ],
    [
      { name: 'a', output: 'same', kernels: { generic() {}, double() {} } },
      /unknown option 'double'/,
    ],
    [{ name: 'a', output: 'same', kernel() {} }, /unknown option 'kernel'/],
  ])('is refused in %j', (definition, message) => {
    expect(() => defineReduction(definition)).toThrow(message);
  });
});

describe('register', () => {
  test('overrides SIMD for one dtype until it is undone, in any order', () => {
    const x = ones([1000], { dtype: 'float32' });
    const [undoFirst, undoSecond] = [1, 2].map((value) => sum.register('float32', () => value));
    expect([sum(x).get(), sum(x.slice([0, 3])).get(), sum(x.astype('float64')).get()]).toEqual([
      2, 2, 1000,
    ]);
    undoFirst();
    expect(sum.explain(x).backend).toBe('custom');
    undoSecond();
    expect([sum(x).get(), sum.explain(x).backend]).toEqual([1000, 'simd']);
  });

  test("passes the reduction's own options on", () => {
    const undo = variance.register('int8', (...args) => args[4]);
    expect([
      variance(Int8Array.of(1)).get(),
      variance(Int8Array.of(1), { correction: 0 }).get(),
    ]).toEqual([1, 0]);
    undo();
  });

  test('checks its arguments', () => {
    expect(() => sum.register('double', () => 0)).toThrow(RangeError);
    expect(() => sum.register('float64')).toThrow(TypeError);
  });
});

describe('explain', () => {
  const x = ones([400, 300]);
  const { engine } = environment();
  // The add-on reads any array where it lies, and WebAssembly copies any.
  const staging = engine === 'native' ? 'none' : 'copy';

  test.each([
    [
      'our array',
      x,
      {},
      { kernel: 'float64', backend: 'simd', engine, walk: 'along', staging, lanes: 1 },
    ],
    ["a caller's array", x.data.slice(), {}, { backend: 'simd', staging }],
    [
      'columns',
      x,
      { dim: 0 },
      { backend: 'simd', walk: 'across', lanes: 300, laneLength: 400, shape: [300] },
    ],
    ['a transposed, reversed view', x.transpose().flip(0), {}, { walk: 'along', staging }],
    ['a stepped view', x.slice(null, [0, null, 2]), {}, { backend: 'simd', staging: 'convert' }],
    [
      'a stepped view that may skip NaN',
      x.slice(null, [0, null, 2]),
      { skipNaN: true },
      { backend: 'simd', staging: 'convert' },
    ],
    ['a few values', array([1, 2]), {}, { backend: 'js', engine: 'js' }],
    [
      'an accessor',
      x,
      { accessor: () => expect.unreachable() },
      { kernel: 'generic', backend: 'js' },
    ],
  ])('reports the plan for %s', (_name, input, options, expected) => {
    expect(sum.explain(input, options)).toMatchObject(expected);
  });

  test('follows configure', () => {
    expect(argmax.explain(x, { skipNaN: true }).backend).toBe('simd');
    configure({ simd: false });
    expect(argmax.explain(x).backend).toBe('js');
    expect(() => configure({ simd: 'no' })).toThrow(TypeError);
  });
});

test.each([false, true])(
  'an index kernel that returns nothing is refused, skipNaN %j',
  (skipNaN) => {
    const op = defineReduction({ name: 'silent', output: 'index', kernels: { generic() {} } });
    expect(() => op(Float64Array.of(1), { skipNaN })).toThrow(/kernel's result must be a value/);
  },
);
