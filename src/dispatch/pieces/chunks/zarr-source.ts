/** Reads the chunks of a zarrita array. */
import { checkList, checkPositiveCount } from '../../../core/checks.js';
import { DTYPES, type DType, storage, type TypedArray } from '../../../core/dtypes.js';
import { showShape, wrongValue } from '../../../core/errors.js';
import type { LazyArray } from '../../../core/lazy/lazy-array.js';
import { allocate } from '../../../core/memory.js';
import { create, NDArray, wrap } from '../../../core/ndarray.js';
import { checkShape, lengthOf, type Shape } from '../../../core/shape.js';
import { lazyOf } from '../../elements/evaluate.js';
import { expressionOf, type Input, toInput } from '../../read/input.js';
import { writeInto } from '../leaves.js';
import { partOf, type Region, regionOf } from '../region.js';
import { conventionsOf, type Described, meantDtypeOf, unpacked } from './conventions.js';
import { isMissing, type MisreadFill, misreadFillOf, withExactFills } from './fill-values.js';
import { unreadLeaf } from './unread.js';
import type { Watch } from './watch.js';

/** The part of a zarrita array that is used. Every chunk is whole, even at an edge or where it is missing. */
export interface ZarrArray extends Described {
  readonly shape: Shape;
  readonly chunks: Shape;
  getChunk(coordinates: number[], options?: { signal?: AbortSignal }): Promise<unknown>;
}

interface Chunk {
  readonly data: ArrayLike<unknown>;
  readonly shape: Shape;
}

export function isZarr(source: unknown): source is ZarrArray {
  return typeof (source as ZarrArray)?.getChunk === 'function';
}

/** The dtype of the chunks. Where the array's name for it is none of ours, the first chunk tells. */
async function storedDtypeOf(caller: string, array: ZarrArray, watch: Watch): Promise<DType> {
  if (array.dtype === 'float16') return 'float32';
  if (DTYPES.includes(array.dtype as DType)) return array.dtype as DType;
  if (lengthOf(array.shape) === 0) return 'float64';
  const corner = array.shape.map(() => 0);
  const name = `chunk ${showShape(corner)}`;
  return toInput(caller, name, await watch.receive(name, () => array.getChunk(corner))).dtype;
}

export class ZarrSource {
  readonly shape: Shape;
  readonly chunks: Shape;
  /** The dtype of the chunks that it gives. */
  readonly dtype: DType;
  /** Stands in for the whole array, decoded if that was asked for. */
  readonly standIn: LazyArray;
  readonly #caller: string;
  readonly #array: ZarrArray;
  readonly #stored: DType;
  readonly #misread: MisreadFill | undefined;

  static async open(
    caller: string,
    array: ZarrArray,
    decode: boolean,
    watch: Watch,
  ): Promise<ZarrSource> {
    const stored = await storedDtypeOf(caller, array, watch);
    const described = await watch.receive('the metadata', () => withExactFills(array, stored));
    return new ZarrSource(caller, array, described, stored, decode);
  }

  private constructor(
    caller: string,
    array: ZarrArray,
    described: Described,
    stored: DType,
    decode: boolean,
  ) {
    this.#caller = caller;
    this.#array = array;
    this.#stored = stored;
    this.#misread = misreadFillOf(array, described, stored);
    this.shape = checkShape(caller, "the source's shape", array.shape);
    this.chunks = checkList(caller, "the source's chunks", array.chunks, checkPositiveCount);
    if (this.chunks.length !== this.shape.length)
      throw wrongValue(caller, "the source's chunks", 'one size a dimension', this.chunks);
    this.dtype = decode ? meantDtypeOf(described, stored) : stored;
    const conventions = decode ? conventionsOf(caller, described, stored) : undefined;
    const elements = unpacked(unreadLeaf(this.dtype, this.shape), conventions);
    this.standIn = lazyOf(elements, this.shape, 'row-major');
  }

  /** The part of the array that the chunk at a point of the grid covers. */
  regionAt(point: Shape): Region {
    const origin = point.map((index, dim) => index * this.chunks[dim]);
    const shape = origin.map((start, dim) => Math.min(this.chunks[dim], this.shape[dim] - start));
    return { origin, shape };
  }

  /** Reads ahead of the chunk being reduced, but hands chunks over in order, however they arrive. */
  async *read(
    count: number,
    pointAt: (i: number) => number[],
    watch: Watch,
  ): AsyncGenerator<[Region, Input]> {
    const { concurrency = 4, signal } = watch.control;
    const reads: Promise<unknown>[] = [];
    for (let i = 0; i < count; i++) {
      while (reads.length < Math.min(concurrency, count - i) && !signal?.aborted) {
        const read = this.#chunkAt(pointAt(i + reads.length), signal && { signal });
        // A failure is reported when the chunk's turn comes.
        read.catch(() => {});
        reads.push(read);
      }
      const name = `chunk ${showShape(pointAt(i))}`;
      const chunk = this.#elementsOf(name, await watch.receive(name, () => reads.shift()));
      const region = this.regionAt(pointAt(i));
      yield [region, partOf(chunk, chunk.shape, regionOf(region.shape))];
    }
  }

  async #chunkAt(point: number[], options: { signal: AbortSignal } | undefined): Promise<unknown> {
    const chunk = (await this.#array.getChunk(point, options)) as Chunk;
    checkWhole(chunk, this.regionAt(point));
    const misread = this.#misread;
    const isSuspect =
      misread && Array.prototype.every.call(chunk.data, (value) => value === misread.wrong);
    if (!isSuspect || !(await isMissing(this.#array, point, options))) return chunk;
    const data = allocate(this.#caller, this.#stored as 'float64', chunk.data.length);
    return wrap(this.#stored, data.fill(misread.right as number), chunk.shape, 'row-major');
  }

  #elementsOf(name: string, given: unknown): Input {
    const [caller, stored] = [this.#caller, this.#stored];
    let chunk = toInput(caller, name, given);
    if (chunk.dtype !== stored) {
      const copy = create(caller, stored, chunk.shape, 'row-major');
      writeInto(caller, expressionOf(chunk), copy);
      chunk = copy;
    }
    if (this.dtype === stored) return chunk;
    const { data, shape, strides, offset, order } = chunk as NDArray;
    const { buffer, byteOffset, length } = data as TypedArray;
    const sameBits = new storage[this.dtype as 'int8'](buffer, byteOffset, length);
    return new NDArray(this.dtype, sameBits, shape, strides, offset, order);
  }
}

function checkWhole({ data, shape }: Chunk, region: Region): void {
  if (data.length !== lengthOf(shape))
    throw new RangeError(`it must hold ${lengthOf(shape)} elements; got ${data.length}`);
  if (shape.length !== region.shape.length || shape.some((size, dim) => size < region.shape[dim]))
    throw new RangeError(
      `it must cover the shape ${showShape(region.shape)}; got ${showShape(shape)}`,
    );
}
