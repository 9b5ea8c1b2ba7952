import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import FileSystemStore from '@zarrita/storage/fs';
import fc from 'fast-check';
import * as nd from 'ndreduce';
import { afterAll, describe, expect, test } from 'vitest';
import * as zarr from 'zarrita';
import { build, cases, optionCases, optionsFor, smallShapes } from '../support/arrays.js';
import { expectSame, lastPositive, MERGEABLE, shareAbove, wideResult } from '../support/pieces.js';
import { BYTES, toZarr } from '../support/zarr.js';

const { argmax, array, reduceChunks, sum } = nd;
const folder = mkdtempSync(join(tmpdir(), 'ndreduce-zarr-'));
afterAll(() => rmSync(folder, { recursive: true }));

const someDims = smallShapes.filter((shape) => shape.length > 0 && shape.length < 5);
const names = fc.constantFrom(...MERGEABLE);

describe('a Zarr array', () => {
  test('in any chunks agrees with the single call', async () => {
    const arrays = cases({ shapes: someDims, dtypes: ['float64', 'float32', 'int16', 'int64'] });
    const chunkShapes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 4, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(
        names,
        arrays,
        optionCases,
        chunkShapes,
        async (name, arrayCase, optionCase, chunks) => {
          const x = build(arrayCase);
          const options = { ...optionsFor(x, optionCase, arrayCase.seed), ...wideResult(name) };
          const source = await toZarr(x, chunks.slice(0, x.ndims));
          expectSame(await reduceChunks(nd[name], source, options), nd[name](x, options), name, x);
          const { dims } = options;
          expectSame(await reduceChunks(lastPositive, source, { dims }), lastPositive(x, { dims }));
        },
      ),
    );
  });

  test('on disk may be transposed and compressed, with edge and missing chunks', async () => {
    const x = nd.arange(5 * 7 * 3, { dtype: 'float32' }).reshape([5, 7, 3]);
    const transpose = { name: 'transpose', configuration: { order: [2, 0, 1] } };
    const store = new FileSystemStore(join(folder, 'blosc'));
    const blosc = {
      name: 'blosc',
      configuration: { cname: 'lz4', clevel: 5, shuffle: 'shuffle', typesize: 4, blocksize: 0 },
    };
    await toZarr(x, [2, 4, 3], store, [transpose, BYTES, blosc]);
    rmSync(join(folder, 'blosc/c/1/1/0'));
    nd.add.assign(0, nd.full([2, 3, 3], 7), x.slice([2, 4], [4, 7]));
    const source = await zarr.open(store, { kind: 'array' });
    for (const dims of [[0], [1, 2], [0, 1, 2]]) {
      for (const op of [sum, argmax])
        expectSame(await reduceChunks(op, source, { dims }), op(x, { dims }));
    }
  });

  test('with a damaged chunk fails, naming it', async () => {
    const store = new FileSystemStore(join(folder, 'gzip'));
    const codecs = [BYTES, { name: 'gzip', configuration: { level: 1 } }];
    const source = await zarr.create(zarr.root(store), {
      shape: [6],
      chunkShape: [2],
      dtype: 'uint8',
      codecs,
      fillValue: 1,
    });
    await store.set('/c/1', gzipSync(Uint8Array.of(10, 20)));
    expect((await reduceChunks(sum, source)).get()).toBe(34);
    writeFileSync(join(folder, 'gzip/c/2'), gzipSync(Uint8Array.of(1)));
    await expect(reduceChunks(sum, source)).rejects.toThrow(/chunk \[2\]: it must hold 2 elements/);
    writeFileSync(join(folder, 'gzip/c/2'), 'not gzip');
    await expect(reduceChunks(sum, source)).rejects.toThrow(/could not read chunk \[2\]/);
  });

  test('gives the same bits however chunks arrive, and holds no more than it may', async () => {
    const x = build({ dtype: 'float64', shape: [40, 6], layout: 'packed' });
    const source = await toZarr(x, [3, 4]);
    const results = [];
    for (const concurrency of [1, 3, 8]) {
      let [started, finished, most] = [0, 0, 0];
      const getChunk = async (coordinates) => {
        most = Math.max(most, ++started - finished);
        await setTimeout((started * 7) % 5);
        return source.getChunk(coordinates);
      };
      const slow = { shape: source.shape, chunks: source.chunks, dtype: source.dtype, getChunk };
      const onProgress = (progress) => expect(progress).toEqual({ done: ++finished, total: 28 });
      results.push((await reduceChunks(sum, slow, { concurrency, onProgress })).get());
      expect([most, finished]).toEqual([concurrency, 28]);
    }
    expect(new Set(results).size).toBe(1);
  });

  test('passes whole-array indices to accessors, and per-lane arguments to their lanes', async () => {
    const x = nd.arange(15).reshape([3, 5]);
    const source = await toZarr(x, [2, 2]);
    expect(
      (await reduceChunks(sum, source, { accessor: (value, index) => +(value === index) })).get(),
    ).toBe(15);
    expect((await reduceChunks(shareAbove, source, [3, 9, 0], { dim: 1 })).toArray()).toEqual([
      0.2, 0, 1,
    ]);
  });
});

describe('an iterable', () => {
  test('of any pieces agrees with the single call', async () => {
    await fc.assert(
      fc.asyncProperty(
        names,
        cases({ shapes: someDims }),
        optionCases,
        fc.integer({ min: 1, max: 3 }),
        async (name, arrayCase, optionCase, step) => {
          const x = build(arrayCase);
          const options = { ...optionsFor(x, optionCase, arrayCase.seed), ...wideResult(name) };
          async function* pieces() {
            for (let row = 0; row <= x.shape[0]; row += step) yield x.slice([row, row + step]);
          }
          expectSame(
            await reduceChunks(nd[name], pieces(), options),
            nd[name](x, options),
            name,
            x,
          );
        },
      ),
    );
  });

  test('may be empty, or take one argument a row', async () => {
    expect((await reduceChunks(sum, [])).get()).toBe(0);
    expect((await reduceChunks(sum, [[[1, 2]], [[1, null]]], { skipNaN: true })).get()).toBe(4);
    expect(
      (
        await reduceChunks(
          shareAbove,
          [
            [[1, 2]],
            [
              [3, 4],
              [5, 6],
            ],
          ],
          [1, 9, 0],
          { dim: 1 },
        )
      ).toArray(),
    ).toEqual([0.5, 0, 1]);
  });

  test('is stopped and closed by an abort, even in the middle of a read', async () => {
    const controller = new AbortController();
    let closed = false;
    function* endless() {
      try {
        for (;;) yield [1];
      } finally {
        closed = true;
      }
    }
    globalThis.setTimeout(() => controller.abort(new Error('enough')), 5);
    await expect(reduceChunks(sum, endless(), { signal: controller.signal })).rejects.toThrow(
      'enough',
    );
    expect(closed).toBe(true);
    const hanging = [new Promise(() => {})];
    await expect(
      reduceChunks(sum, hanging, { signal: AbortSignal.timeout(5) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('that fails gives no partial answer', async () => {
    const cause = new Error('disk on fire');
    async function* failing() {
      yield [1];
      throw cause;
    }
    await expect(reduceChunks(sum, failing())).rejects.toMatchObject({
      message: expect.stringMatching(/chunk 1: disk on fire/),
      cause,
    });
  });
});

test.each([
  [sum, array([1]), {}, /source must be a zarrita array/],
  [sum, [[[1, 2]], [[1]]], {}, /chunk 1 must be like the first/],
  [sum, [[1], [2]], { where: [true, true, true] }, /where must broadcast/],
  [sum, [[1]], { concurrency: 0 }, /concurrency must be a whole number/],
  [sum, [[1]], { signal: {} }, /AbortSignal/],
])('bad input is refused: %#', async (op, source, options, message) => {
  await expect(reduceChunks(op, source, options)).rejects.toThrow(message);
});
