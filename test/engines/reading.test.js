// What the compiled reader takes apart from plain typed arrays, each against a loop.
import { Bool, Float16, Int16, Int64, makeData, makeVector } from 'apache-arrow';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { randomOf } from '../support/arrays.js';

const total = (values, zero = 0) => values.reduce((a, b) => a + b, zero);

describe.each([true, false])('with native %j', (native) => {
  const check = (name, body) =>
    test(name, () => {
      nd.configure({ native, threads: 3 });
      body();
    });

  check('Arrow chunks and their validity bitmaps, from any bit on', () => {
    const lengths = fc.array(fc.constantFrom(0, 1, 7, 200, 8191, 8200, 40_000), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.property(
      lengths,
      fc.nat(20),
      fc.boolean(),
      fc.nat(),
      (sizes, start, isBig, seed) => {
        const random = randomOf(seed);
        const chunks = [...sizes, 300].map((length) => {
          const values = Int16Array.from({ length }, () => 2000 * random() - 1000);
          const bits = Uint8Array.from({ length: (length >> 3) + 1 }, () => 256 * random());
          const data = isBig ? BigInt64Array.from(values, BigInt) : values;
          const type = isBig ? new Int64() : new Int16();
          return makeData({ type, data, nullBitmap: random() < 0.7 ? bits : undefined });
        });
        const vector = makeVector(chunks).slice(start);
        const all = [...vector].map((value) => (value === null ? NaN : Number(value)));
        const valid = all.filter((value) => !Number.isNaN(value));
        const options = { skipNaN: true };
        expect(nd.sum.explain(vector, options).backend).toBe('simd');
        expect(Number(nd.sum(vector, options).get())).toBe(total(valid));
        expect(nd.argmax(vector, options).get()).toBe(
          all.indexOf(valid.reduce((a, b) => Math.max(a, b))),
        );
        if (!isBig)
          expect(nd.negative(vector).data).toEqual(Float64Array.from(all, (value) => -value));
      },
    );
    fc.assert(property, { numRuns: 25 });
  });

  check('typed rows, along and across', () => {
    for (const [count, length] of [
      [3, 70_001],
      [500, 17],
      [70, 1030],
    ]) {
      const rows = Array.from({ length: count }, (_, row) =>
        Uint16Array.from({ length }, (_, i) => (row * 7919 + i * 31) % 1000),
      );
      expect(nd.sum(rows, { dim: 1 }).toArray()).toEqual(rows.map((row) => total(row)));
      const columns = Array.from(rows[0], (_, i) => total(rows.map((row) => row[i])));
      expect(nd.sum(rows, { dim: 0 }).toArray()).toEqual(columns);
    }
  });

  check('every operation on 64-bit integers is exact, or is refused', () => {
    const EXACT = {
      add: (a, b) => a + b,
      subtract: (a, b) => a - b,
      multiply: (a, b) => a * b,
      minimum: (a, b) => (a - b < 0n ? a : b),
      maximum: (a, b) => (a - b < 0n ? b : a),
      abs: (a) => (a < 0n ? -a : a),
      negative: (a) => -a,
      square: (a) => a * a,
      round: (a) => a,
    };
    const arrays = fc
      .tuple(
        fc.constantFrom(BigInt64Array, BigUint64Array),
        fc.constantFrom(2, 31, 33, 62, 64),
        fc.nat(),
      )
      .map(([Integers, bits, seed]) => {
        const least = Integers === BigInt64Array ? -(2n ** BigInt(bits - 1)) : 0n;
        const values = fc.bigInt(least, least + 2n ** BigInt(bits) - 1n);
        return Integers.from(fc.sample(values, { numRuns: 1100, seed }));
      });
    const names = fc.constantFrom(...Object.keys(EXACT));
    const dtypes = fc.constantFrom('int64', 'uint64', 'float64');
    const property = fc.property(names, arrays, arrays, dtypes, (name, a, b, dtype) => {
      const exact = Array.from(a, (value, i) => EXACT[name](value, b[i]));
      const call = () => nd[name](...[a, b].slice(0, EXACT[name].length), { dtype }).toArray();
      const wrap = dtype === 'int64' ? BigInt.asIntN : BigInt.asUintN;
      // A zero has the sign that the floats give it.
      const floats = exact.map((value, i) =>
        value === 0n && ['multiply', 'negative'].includes(name)
          ? EXACT[name](Number(a[i]), Number(b[i]))
          : Number(value),
      );
      if (dtype === 'float64') expect(call()).toEqual(floats);
      else if (exact.every((value) => wrap(64, value) === value)) expect(call()).toEqual(exact);
      else expect(call).toThrow(/cannot store/);
    });
    fc.assert(property);
  });

  check('a long expression of 64-bit integers, along and across', () => {
    const x = nd
      .asarray(BigInt64Array.from({ length: 70 * 1100 }, (_, i) => 2n ** 55n + BigInt(i)))
      .reshape([70, 1100]);
    const steps = nd.subtract(nd.lazy(x), x.slice(0), { dtype: 'int64' });
    expect(nd.max(steps, { dim: 0 }).toArray()).toEqual(Array(1100).fill(69n * 1100n));
    expect(nd.min(steps, { dim: 1 }).get(69)).toBe(69n * 1100n);
  });

  check('a product of integers is exact at every size', () => {
    for (const bits of [10, 61, 62, 63, 64, 99, 101, 500]) {
      const x = new BigInt64Array(3000)
        .fill(1n)
        .fill(2n, 1000, 1000 + bits - 2)
        .fill(-3n, 0, 1);
      const exact = -3n * 2n ** BigInt(bits - 2);
      expect(nd.prod(x, { dtype: 'generic' }).get()).toBe(exact);
      expect(nd.prod(x, { dtype: 'float64' }).get()).toBe(Number(exact));
      if (bits < 64) expect(nd.prod(x).get()).toBe(exact);
      else expect(() => nd.prod(x)).toThrow(RangeError);
      expect(nd.prod(x.with(2999, 0n)).get()).toBe(0n);
    }
  });

  check('whole weights on 64-bit integers are exact, and others refused', () => {
    const x = BigInt64Array.from({ length: 2000 }, (_, i) => 2n ** 50n + BigInt(i));
    const weights = Float64Array.from(x, (_, i) => i % 4);
    const exact = total(
      Array.from(x, (value, i) => value * BigInt(weights[i])),
      0n,
    );
    expect(nd.sum.explain(x, { weights }).backend).toBe('simd');
    expect(nd.sum(x, { weights }).get()).toBe(exact);
    expect(() => nd.sum(x, { weights: weights.with(1999, 0.5) })).toThrow(/whole numbers/);
    // A product that passes 64 bits is still exact.
    const cancelling = new BigInt64Array(200).fill(2n ** 62n, 0, 1).fill(1n - 2n ** 62n, 1, 2);
    expect(nd.sum(cancelling, { weights: new Uint8Array(200).fill(8) }).get()).toBe(8n);
  });

  check('a search starts anywhere in a long lane, and stops at its first match', () => {
    const x = Float32Array.from({ length: 1_200_000 }, (_, i) => (i % 300_001 === 70_000 ? 5 : 0));
    const starts = fc.oneof(
      fc.integer({ min: -1_300_000, max: 1_300_000 }),
      fc.constantFrom(32_767, 32_768, 70_000, 70_001),
    );
    fc.assert(
      fc.property(starts, (from) => {
        expect(nd.indexOf(x, 5, from).get()).toBe(x.indexOf(5, from));
        expect(nd.lastIndexOf(x, 5, from).get()).toBe(x.lastIndexOf(5, from));
      }),
      { numRuns: 40 },
    );
  });

  check('a lane that can find nothing is not read', () => {
    const x = nd.scalar(1).broadcastTo([2, 2 ** 39]);
    expect(nd.indexOf(x, nd.array([1, NaN])).toArray()).toEqual([0, -1]);
  });

  check('a value that is refused is so in a count too, but not once a lane has its answer', () => {
    const refused = nd.abs(nd.lazy(nd.full([200], 1000)), { dtype: 'int8' });
    expect(() => nd.count(refused, { where: nd.full([200], true) })).toThrow(/cannot store/);
    const x = nd.asarray(new Float64Array(1024 * 512).fill(NaN).fill(1, 0, 200 * 512));
    const whole = nd.add(nd.lazy(x.reshape([1024, 512])), 0, { dtype: 'int32' });
    for (let i = 0; i < 50; i++) expect(nd.all(nd.any(whole, { dim: 0 })).get()).toBe(true);
    expect(() => nd.all(whole, { dim: 0 })).toThrow(/cannot store NaN/);
  });

  check("Arrow's booleans and float16 are read where they lie, at any length", () => {
    const length = 2 ** 22 + 24;
    const bits = new Uint8Array(length / 8).fill(0b00100100);
    const truths = makeVector(makeData({ type: new Bool(), length, data: bits })).slice(3);
    // The bits of 1.5.
    const data = new Uint16Array(length).fill(0x3e00);
    const halves = makeVector(makeData({ type: new Float16(), data, nullBitmap: bits })).slice(3);
    for (const x of [truths, halves]) expect(nd.sum.explain(x).backend).toBe('simd');
    expect([nd.sum(truths).get(), nd.argmax(truths).get()]).toEqual([length / 4 - 1, 2]);
    expect([nd.mean(halves, { skipNaN: true }).get(), nd.mean(halves).get()]).toEqual([1.5, NaN]);
  });

  check(
    'an Arrow chunk of only nulls needs no values, but any other that has shrunk is refused',
    () => {
      const ones = makeVector(new Int16Array(300).fill(1));
      const nulls = makeData({
        type: new Int16(),
        length: 16,
        nullCount: 16,
        nullBitmap: new Uint8Array(2),
      });
      expect(nd.sum(ones.concat(makeVector(nulls)), { skipNaN: true }).get()).toBe(300);
      const buffer = new ArrayBuffer(600, { maxByteLength: 600 });
      const shrunk = makeVector(new Int16Array(buffer)).concat(ones);
      buffer.resize(20);
      expect(() => nd.sum(shrunk)).toThrow(/detached or has shrunk/);
    },
  );

  check('a view that ends with its buffer is read to its last element', () => {
    for (let length = 128; length < 165; length++) {
      const x = Float64Array.from({ length: length + 3 }, (_, i) => (i < 3 ? NaN : i));
      expect(nd.sum(x.subarray(3)).get()).toBe(total(x.subarray(3)));
      // Nor does what follows a view count.
      expect(nd.min(x.reverse().subarray(0, length)).get()).toBe(3);
    }
  });

  check('packed integers are summed as their unpacked values are', () => {
    const property = fc.property(
      fc.constantFrom('int8', 'uint8', 'int16', 'uint16'),
      fc.constantFrom([1, 127], [1, 40_001], [70, 130], [3000, 5]),
      fc.constantFrom(0, 1),
      fc.constantFrom(0.25, -3, 2 ** 400),
      fc.nat(),
      (dtype, shape, dim, scale, seed) => {
        const random = randomOf(seed);
        const x = nd.zeros(shape, { dtype });
        for (let i = 0; i < x.length; i++) x.data[i] = 65_536 * random();
        const options = { dim, where: seed % 2 ? nd.greater(x, 9) : undefined };
        const scaled = nd.multiply(nd.lazy(x), scale, { dtype: 'float64' });
        // No addition rounds, so every order gives the same.
        const expected = Array(shape[1 - dim]).fill(0);
        for (const [i, value] of x.data.entries())
          if (!options.where || value > 9)
            expected[dim ? Math.floor(i / shape[1]) : i % shape[1]] += value * scale + 8 * scale;
        expect(nd.sum(nd.add(scaled, 8 * scale), options).toArray()).toEqual(expected);
      },
    );
    fc.assert(property, { numRuns: 30 });
  });

  check('rows that are wider than a tile, or than a copy, are read whole', () => {
    for (const [rows, columns] of [
      [70, 4096],
      [70, 4097],
      [3, 2 ** 18 + 5],
    ]) {
      const data = new Float64Array(rows * columns).map((_, i) => (i * 7919) % 1009);
      const sums = data.slice();
      for (let i = columns; i < sums.length; i++) sums[i] += sums[i - columns];
      const x = nd.asarray(data).reshape([rows, columns]);
      const firstWrong = (result, from) => result.data.findIndex((v, i) => v !== sums[from + i]);
      expect(firstWrong(nd.sum(x, { dim: 0 }), sums.length - columns)).toBe(-1);
      expect(firstWrong(nd.cumsum.assign(x, x, { dim: 0 }), 0)).toBe(-1);
    }
  });

  check('a large result is on an ordinary buffer', () => {
    const { data } = nd.add(new Float64Array(600_000), 1);
    expect(structuredClone(data, { transfer: [data.buffer] }).every((value) => value === 1)).toBe(
      true,
    );
    expect(data.length).toBe(0);
  });
});
