import { DTYPES, type DType } from '../../core/dtypes.js';
import { showShape } from '../../core/errors.js';
import { toNDArray } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { coordinatesOf, lengthOf, type Shape } from '../../core/shape.js';
import { run } from '../reduce/run.js';
import { CALLER, type ChunkJob } from './chunk-job.js';
import { MergeTree } from './merge-tree.js';
import type { Columns } from './merger.js';
import { assemble, callOn, lanesThrough, type Region, specsOf, statesOn } from './region.js';

/** The part of a zarrita array that is used. Every chunk is whole, even at an edge or where it is missing. */
export interface ZarrArray {
  readonly shape: Shape;
  readonly chunks: Shape;
  readonly dtype: string;
  getChunk(coordinates: number[], options?: { signal?: AbortSignal }): Promise<unknown>;
}

export function isZarr(source: unknown): source is ZarrArray {
  return typeof (source as ZarrArray)?.getChunk === 'function';
}

function checkWhole(chunk: unknown): unknown {
  const { data, shape } = chunk as { data: ArrayLike<unknown>; shape: Shape };
  if (data.length === lengthOf(shape)) return chunk;
  throw new RangeError(`it must hold ${lengthOf(shape)} elements; got ${data.length}`);
}

/** Reads ahead of the chunk being reduced, but hands chunks over in order, however they arrive. */
async function* readInOrder(
  job: ChunkJob,
  source: ZarrArray,
  count: number,
  coordinatesAt: (i: number) => number[],
): AsyncGenerator<[Region, NDArray]> {
  const { concurrency = 4, signal } = job.control;
  const reads: Promise<unknown>[] = [];
  for (let i = 0; i < count; i++) {
    while (reads.length < Math.min(concurrency, count - i) && !signal?.aborted) {
      const coordinates = coordinatesAt(i + reads.length);
      const read = (async () => source.getChunk(coordinates, signal && { signal }))();
      // A failure is reported when the chunk's turn comes.
      read.catch(() => {});
      reads.push(read);
    }
    const name = showShape(coordinatesAt(i));
    const chunk = toNDArray(
      CALLER,
      `chunk ${name}`,
      await job.receive(name, async () => checkWhole(await reads.shift())),
    );
    const origin = coordinatesAt(i).map((index, dim) => index * source.chunks[dim]);
    const shape = origin.map((start, dim) =>
      Math.min(source.chunks[dim], source.shape[dim] - start),
    );
    yield [{ origin, shape }, chunk.slice(...specsOf({ origin: origin.map(() => 0), shape }))];
  }
}

/** Finishes each tile of the result before the next, so that only that tile's states are held. */
export async function reduceZarr(job: ChunkJob, source: ZarrArray): Promise<NDArray> {
  const { shape } = source;
  const declared = DTYPES.includes(source.dtype as DType) ? (source.dtype as DType) : 'float64';
  let call = job.wholeCall(declared, shape, 'row-major');
  if (call.x.length === 0) return run(call, job.engine.pick(call.dtype));
  const order = [...call.kept, ...call.dims];
  const grid = order.map((dim) => Math.ceil(shape[dim] / source.chunks[dim]));
  const [count, perTile] = [lengthOf(grid), lengthOf(grid.slice(call.kept.length))];
  const coordinatesAt = (i: number): number[] => {
    const permuted = coordinatesOf(grid, i);
    return shape.map((_, dim) => permuted[order.indexOf(dim)]);
  };
  const parts: [Region, NDArray][] = [];
  let tree: MergeTree<Columns> | undefined;
  let done = 0;
  for await (const [region, chunk] of readInOrder(job, source, count, coordinatesAt)) {
    if (chunk.dtype !== call.x.dtype) call = job.wholeCall(chunk.dtype, shape, 'row-major');
    const lanes = lanesThrough(job.engine, call, region);
    tree ??= new MergeTree(lanes.merge);
    tree.add(statesOn(job.engine, call, region, callOn(call, region, chunk)));
    if (++done % perTile === 0) {
      parts.push([region, lanes.finish(tree.total())]);
      tree = undefined;
    }
    await job.advance(count);
  }
  return assemble(call, parts);
}
