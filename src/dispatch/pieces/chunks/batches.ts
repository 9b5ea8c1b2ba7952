/** Cuts a plan into the batches that other processes run. Nothing but the array and the call decides how. */
import { sizeOf } from '../../../core/dtypes.js';
import { lengthOf } from '../../../core/shape.js';
import type { Batch, ChunkPlan } from './plan.js';

export interface Batches {
  readonly count: number;
  at(index: number): Batch;
}

/** A small array is still cut into the first number of batches, and a large one into the second. */
const [FEWEST, ENOUGH] = [16, 1024];
/** From enough work to dwarf the cost of a job, to the few seconds that a worker's death may lose. */
const [LEAST_BYTES, MOST_BYTES] = [2 ** 25, 2 ** 28];
/** A batch that gives more states than this reads at least so many elements for each. */
const FEW_STATES = 4096;
const ELEMENTS_PER_STATE = 64;
/** The most results of a batch of several tiles. */
const MOST_RESULTS = 2 ** 22;

export function batchesOf(plan: ChunkPlan): Batches {
  const { source, summary, count, perTile } = plan;
  if (count === 0) return { count, at: () => ({ first: 0, count }) };
  const { kept } = summary.call;
  const { shape } = source.regionAt(source.shape.map(() => 0));
  const groups = summary.request.groups?.grouping.count ?? 1;
  const lanes = lengthOf(kept.map((dim) => shape[dim])) * groups * summary.aggregates.length;
  const elements = lengthOf(shape);
  const chunkBytes = elements * sizeOf(source.dtype);
  const bytes = Math.min(Math.max(LEAST_BYTES, (count * chunkBytes) / ENOUGH), MOST_BYTES);
  const wanted = Math.min(count / FEWEST, bytes / chunkBytes);
  const least = lanes > FEW_STATES ? (ELEMENTS_PER_STATE * lanes) / elements : 1;
  // A power of two, so that a batch is a subtree of its tile's merges.
  const size = 2 ** Math.max(0, Math.floor(Math.log2(wanted)), Math.ceil(Math.log2(least)));

  if (summary.merges && size < perTile) {
    const inTile = Math.ceil(perTile / size);
    return {
      count: (count / perTile) * inTile,
      at(index) {
        const start = (index % inTile) * size;
        const first = Math.floor(index / inTile) * perTile + start;
        return { first, count: Math.min(size, perTile - start) };
      },
    };
  }
  const tiles = Math.floor(Math.min(wanted / perTile, MOST_RESULTS / lanes));
  const step = Math.max(1, tiles) * perTile;
  return {
    count: Math.ceil(count / step),
    at: (index) => ({ first: index * step, count: Math.min(step, count - index * step) }),
  };
}
