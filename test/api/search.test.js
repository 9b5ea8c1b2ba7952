import fc from 'fast-check';
import {
  array,
  findIndex,
  findLastIndex,
  indexOf,
  join,
  lastIndexOf,
  scalar,
  tversky,
  zeros,
} from 'ndreduce';
import { describe, expect, test } from 'vitest';
import {
  build,
  cases,
  largeShapes,
  mediumShapes,
  onBothBackends,
  optionCases,
  optionsFor,
  randomOf,
  smallShapes,
} from '../support/arrays.js';
import { elementOf, flatten, lanesOf } from '../support/oracle.js';

const someDims = smallShapes.filter((shape) => shape.length > 0);

/** A lane at its true positions, with holes for what is left out. */
function sparseOf({ values, positions, length }) {
  const sparse = Array(length);
  for (const [i, position] of positions.entries()) sparse[position] = values[i];
  return sparse;
}

describe.each([indexOf, lastIndexOf].map((op) => [op.name, op]))(
  '%s agrees with Array.prototype',
  (name, op) => {
    const holds = (shapes, parameters) =>
      fc.assert(
        fc.property(
          cases({ shapes }),
          optionCases,
          fc.boolean(),
          (arrayCase, optionCase, perLane) => {
            const x = build(arrayCase);
            const options = optionsFor(x, optionCase, arrayCase.seed);
            const lanes = lanesOf(x, options);
            const random = randomOf(arrayCase.seed);
            const shape = x.shape.filter((_, dim) => !options.dims.includes(dim));
            const values = lanes.map(
              ({ values }) => values[Math.floor(random() * values.length)] ?? 0.5,
            );
            const starts = lanes.map(({ length }) => Math.round((random() * 2.4 - 1.2) * length));
            const args = perLane
              ? [values, starts].map((list) => array(list, { shape, dtype: 'generic' }))
              : [values[0]];
            const expected = lanes.map(
              (lane, i) => sparseOf(lane)[name](...(perLane ? [values[i], starts[i]] : args)) + 0,
            );
            expect(flatten(op(x, ...args, options))).toEqual(expected);
          },
        ),
        parameters,
      );
    test('at ranks 1 to 5', () => holds(someDims));
    test('around the vector widths', () =>
      holds(mediumShapes, { numRuns: 3 * fc.readConfigureGlobal().numRuns }));
    test('around the block sizes', () =>
      holds(largeShapes, {
        numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 10),
        endOnFailure: true,
      }));

    test('with a registered kernel too', () => {
      const undo = op.register('float64', (n, data, stride, offset, ...args) =>
        Array.from({ length: n }, (_, i) => data[offset + i * stride])[name](...args),
      );
      const lane = [NaN, 1, NaN, 1, 2, NaN];
      for (let from = -8; from < 8; from++) {
        expect(op(Float64Array.from(lane), 1, from, { skipNaN: true }).get()).toBe(
          lane[name](1, from),
        );
      }
      undo();
    });
  },
);

describe('indexOf', () => {
  test.each([
    ['float32', 0.1, 0.1, 1],
    ['float32', Infinity, 1e300, -1],
    ['float32', 0, 1e-60, -1],
    ['float64', NaN, NaN, -1],
    ['float64', 0, -0, 1],
    ['float64', 5, 5n, 1],
    ['int64', 5, 5, 1],
    ['uint8', 44, 300, -1],
    ['int32', 2, 2.5, -1],
    ['int16', 0, null, -1],
    ['int16', 2, '2', -1],
    ['bool', false, false, 1],
    ['generic', undefined, undefined, 1],
  ])('in %s, for the element %s and the value %s, gives %i', (dtype, element, value, expected) => {
    onBothBackends(() => {
      for (const n of [2, 500])
        expect(indexOf(array(Array(n).fill(1).with(1, element), { dtype }), value).get()).toBe(
          expected,
        );
    });
  });

  test("takes every argument form of stdlib's", () => {
    const x = array([
      [1, 2, 1],
      [2, 1, 1],
    ]);
    const one = scalar(1, { dtype: 'int32' });
    for (const [args, expected] of [
      [[], [0, 1]],
      [[1], [2, 1]],
      [[one], [2, 1]],
      [[{ dim: -1 }], [0, 1]],
      [
        [one, {}],
        [2, 1],
      ],
      [
        [undefined, {}],
        [0, 1],
      ],
    ]) {
      expect(indexOf(x, scalar(1), ...args).toArray()).toEqual(expected);
      const out = zeros([2]);
      const at = args.at(-1)?.constructor === Object ? args.length - 1 : args.length;
      expect(indexOf.assign(x, 1, ...args.toSpliced(at, 0, out))).toBe(out);
      expect(out.toArray()).toEqual(expected);
    }
  });

  test('goes down columns a row at a time', () => {
    expect(indexOf.explain(zeros([300, 300]), 1, { dim: 0 })).toMatchObject({
      backend: 'simd',
      walk: 'across',
    });
  });

  test('refuses bad input and changes nothing', () => {
    const out = Uint8Array.of(7, 7);
    const x = [
      [1, 2],
      [3, 4],
    ];
    expect(() => indexOf(scalar(1), 1)).toThrow(/one or more dimensions/);
    expect(() => indexOf(x)).toThrow(/value must be given/);
    expect(() => indexOf(x, { dim: 0 })).toThrow(/before any options/);
    for (const dtype of ['uint8c', 'bool'])
      expect(() => indexOf.assign(x, 1, zeros([2], { dtype }))).toThrow(/holds -1/);
    expect(
      indexOf.assign(Float32Array.of(1, 0.1), scalar(0.1), zeros([], { dtype: 'float32' })).get(),
    ).toBe(1);
    expect(() => indexOf.assign(x, [1, 2, 3], out)).toThrow(/value must broadcast/);
    expect(() => indexOf.assign(x, 1, 0.5, out)).toThrow(/fromIndex must be an integer; got 0.5/);
    expect(() => indexOf.assign(x, 1, [0, 0.5], out)).toThrow(RangeError);
    expect(() => indexOf.assign(x, 1, out)).toThrow(/cannot store -1 in uint8/);
    expect([...out]).toEqual([7, 7]);
  });
});

test.each([findIndex, findLastIndex].map((op) => [op.name, op]))(
  '%s stops at the first match of each lane',
  (name, op) => {
    fc.assert(
      fc.property(cases({ shapes: someDims }), optionCases, (arrayCase, optionCase) => {
        const x = build(arrayCase);
        const options = optionsFor(x, optionCase, arrayCase.seed);
        const tally = { calls: 0 };
        function predicate(value, index, whole) {
          this.calls++;
          expect(elementOf(whole, index)).toBe(value);
          return value > 0;
        }
        const actual = flatten(op(x, options, predicate, tally));
        const expected = lanesOf(x, options).map(
          ({ values, positions }) =>
            positions[values[name]((value) => tally.calls-- > 0 && value > 0)] ?? -1,
        );
        expect([actual, tally.calls]).toEqual([expected, 0]);
      }),
    );
    expect(op.assign([[0, 1]], [9], Boolean)).toEqual([1]);
    expect(() => op([1], {})).toThrow(/predicate must be a function/);
  },
);

describe('join', () => {
  test('agrees with Array.prototype', () => {
    fc.assert(
      fc.property(cases({ shapes: smallShapes }), optionCases, (arrayCase, optionCase) => {
        const x = build(arrayCase);
        const options = optionsFor(x, optionCase, arrayCase.seed);
        const dims = x.order === 'row-major' ? options.dims : options.dims.toReversed();
        expect(flatten(join(x, '|', options))).toEqual(
          lanesOf(x, { ...options, dims }).map(({ values }) => values.join('|')),
        );
      }),
    );
    for (const n of [4096, 4097]) expect(join(Array(n).fill(null)).get()).toBe(','.repeat(n - 1));
  });

  test('broadcasts the separator', () => {
    const x = [
      [1, 2],
      [3, 4],
    ];
    expect(join(x, { dim: 1, sep: ['-', ''] }).toArray()).toEqual(['1-2', '34']);
    expect(join.assign(x, ['+', '*'], ['', ''], { dim: 0 })).toEqual(['1+3', '2*4']);
    expect(join.assign(x, ['', ''], { dim: 0, sep: ' ' })).toEqual(['1 3', '2 4']);
    expect(() => join(x, 5)).toThrow(/sep must be a string/);
  });

  test('refuses a result too long for a string', () => {
    expect(() => join(scalar(1).broadcastTo([2 ** 39]))).toThrow(/too long for a string/);
    expect(() => join(Array(3000).fill('x'.repeat(2 ** 20)))).toThrow(/too long for a string/);
  });
});

describe('tversky', () => {
  test('agrees with the formula, for one set against each row', () => {
    const set = (length) =>
      fc.array(fc.nat(9), { minLength: length ?? 0, maxLength: length ?? 12 });
    fc.assert(
      fc.property(
        set(),
        fc.array(set(5), { minLength: 1 }),
        fc.nat(4),
        fc.nat(4),
        fc.boolean(),
        (a, rows, quarters, beta, symmetric) => {
          const alpha = quarters / 4;
          const expected = rows.map((b) => {
            const only = (own, other) =>
              new Set(own.filter((value) => !other.includes(value))).size;
            const [p, q] = [only(a, b), only(b, a)];
            const c = new Set(a).size - p;
            return (
              c /
              (c +
                (symmetric
                  ? beta * (alpha * Math.min(p, q) + (1 - alpha) * Math.max(p, q))
                  : alpha * p + beta * q))
            );
          });
          expect(tversky(a, rows, { alpha, beta, symmetric }).toArray()).toEqual(expected);
          const columns = array(rows, { dtype: 'int64' }).transpose();
          expect(
            tversky(array(a).expandDims(1), columns, { alpha, beta, symmetric, dim: 0 }).toArray(),
          ).toEqual(expected);
        },
      ),
    );
  });

  test('reads a string by code points', () => {
    expect(tversky('Harry', 'Hans').get()).toBe(1 / 3);
    expect(tversky('😀', '😁').get()).toBe(0);
  });

  test('reads a broadcast lane once', () => {
    const seen = [];
    tversky([1, 2], [[1], [2], [3]], { accessor: (value, index) => seen.push(index) && value });
    expect(seen.sort()).toEqual([0, 0, 1, 1, 2]);
    let reads = 0;
    tversky(zeros([2, 100]), zeros([50, 1, 1]), { where: true, accessor: () => reads++ });
    expect(reads).toBeLessThanOrEqual(2 * 250);
  });

  test('treats NaN as every reduction does', () => {
    expect(
      [false, true].map((skipNaN) => tversky(Int8Array.of(1), [1, NaN], { skipNaN }).get()),
    ).toEqual([NaN, 1]);
  });

  test('refuses bad input', () => {
    expect(() => tversky([1], [1], { alpha: -1 })).toThrow(RangeError);
    expect(() => tversky([1], scalar(1))).toThrow(/b must be an array of one or more/);
    expect(() => tversky(zeros([2, 3]), zeros([3, 3]))).toThrow(/must broadcast/);
  });
});

test('an undefined dim is absent, so the last dimension is the lane', () => {
  const sets = [
    [1, 2],
    [2, 3],
  ];
  expect(tversky([1, 2], sets, { dim: undefined }).toArray()).toEqual([1, 1 / 3]);
  expect(indexOf(sets, 2, { dim: undefined }).toArray()).toEqual([1, 0]);
});
