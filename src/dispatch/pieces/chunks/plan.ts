/**
 * The order in which the chunks of a Zarr array are reduced. Those that share lanes make a tile of the
 * result, and follow each other, so that only one tile's states are held. The plan depends on the array
 * and the call alone, and any batch of it gives the same bits wherever it runs.
 */
import { sizeOf } from '../../../core/dtypes.js';
import { showShape, wrongValue } from '../../../core/errors.js';
import { allocate } from '../../../core/memory.js';
import { type NDArray, wrap } from '../../../core/ndarray.js';
import { coordinatesOf, lengthOf, type Shape, sameShape } from '../../../core/shape.js';
import { expressionOf, type Input } from '../../read/input.js';
import { writeInto } from '../leaves.js';
import type { Columns } from '../merger.js';
import { type Region, specsOf } from '../region.js';
import { type Request, tooLargeToHold } from './request.js';
import { Summary, type Tile } from './summary.js';
import type { Watch } from './watch.js';
import type { ZarrSource } from './zarr-source.js';

/** Chunks that follow each other in a plan: whole tiles, or a subtree of one tile's states. */
export interface Batch {
  readonly first: number;
  readonly count: number;
}

/** What a batch gives, for each reduction: the results of each of its tiles, or its states. */
export type Outcome = { readonly tiles: NDArray[][] } | { readonly states: Columns[] };

type Chunks = AsyncIterable<[Region, Input]>;

export class ChunkPlan {
  readonly source: ZarrSource;
  readonly summary: Summary;
  /** How many chunks there are, and how many in each tile. */
  readonly count: number;
  readonly perTile: number;
  /** The dimensions, kept ones first, and the number of chunks along each of those. */
  readonly #dims: readonly number[];
  readonly #grid: Shape;

  /** `x` is an expression on the source's stand-in. */
  constructor(request: Request, source: ZarrSource, x: Input) {
    const { shape, chunks, dtype } = source;
    if (!sameShape(x.shape, shape))
      throw wrongValue(request.caller, 'what transform returns', `of shape ${showShape(shape)}`, x);
    this.source = source;
    this.summary = new Summary(request, x);
    const { kept, dims } = this.summary.call;
    this.#dims = [...kept, ...dims];
    this.#grid = this.#dims.map((dim) => Math.ceil(shape[dim] / chunks[dim]));
    this.count = lengthOf(this.#grid);
    this.perTile = lengthOf(this.#grid.slice(kept.length));
    if (this.summary.merges || this.count === 0) return;
    const bytes = lengthOf(this.tileAt(0).shape) * sizeOf(dtype);
    if (bytes > request.maxBytes) throw tooLargeToHold(request, bytes);
  }

  #pointAt(chunk: number): number[] {
    const point = coordinatesOf(this.#grid, chunk);
    return point.map((_, dim) => point[this.#dims.indexOf(dim)]);
  }

  /** The region of the whole lanes that pass through a chunk. */
  tileAt(chunk: number): Region {
    const { origin, shape } = this.source.regionAt(this.#pointAt(chunk));
    const isKept = (dim: number): boolean => this.summary.call.kept.includes(dim);
    return {
      origin: origin.map((start, dim) => (isKept(dim) ? start : 0)),
      shape: shape.map((size, dim) => (isKept(dim) ? size : this.source.shape[dim])),
    };
  }

  /** Reads and reduces a batch. */
  async run({ first, count }: Batch, watch: Watch): Promise<Outcome> {
    const chunks = this.source.read(count, (i) => this.#pointAt(first + i), watch);
    return this.summary.merges
      ? this.#merge(chunks, first, count, watch)
      : this.#hold(chunks, first, watch);
  }

  async #merge(chunks: Chunks, first: number, count: number, watch: Watch): Promise<Outcome> {
    const { summary, perTile } = this;
    const tiles: NDArray[][] = [];
    let lanes = summary.lanesThrough(this.tileAt(first));
    let done = 0;
    for await (const [region, chunk] of chunks) {
      lanes.tree.add(summary.start(region, chunk));
      if (++done % perTile === 0) {
        tiles.push(lanes.finish());
        if (done < count) lanes = summary.lanesThrough(this.tileAt(first + done));
      }
      await watch.advance(this.count);
    }
    return count < perTile ? { states: lanes.tree.total() } : { tiles };
  }

  async #hold(chunks: Chunks, first: number, watch: Watch): Promise<Outcome> {
    const { caller } = this.summary.request;
    const { dtype } = this.source;
    const data = allocate(caller, dtype, lengthOf(this.tileAt(0).shape));
    const tiles: NDArray[][] = [];
    let done = 0;
    for await (const [{ origin, shape }, chunk] of chunks) {
      const tile = this.tileAt(first + done);
      const held = wrap(dtype, data, tile.shape, 'row-major');
      const within = origin.map((start, dim) => start - tile.origin[dim]);
      writeInto(caller, expressionOf(chunk), held.slice(...specsOf({ origin: within, shape })));
      if (++done % this.perTile === 0) tiles.push(this.summary.reduce(tile, held));
      await watch.advance(this.count);
    }
    return { tiles };
  }

  /** The result of each reduction, from the outcome of each batch in turn. */
  async collect(
    outcomes: AsyncIterable<[Batch, Outcome]> | Iterable<[Batch, Outcome]>,
  ): Promise<NDArray[]> {
    const { summary, perTile } = this;
    if (this.count === 0) return summary.ofNothing();
    const tiles: Tile[] = [];
    let lanes: ReturnType<Summary['lanesThrough']> | undefined;
    for await (const [{ first, count }, outcome] of outcomes) {
      if ('tiles' in outcome) {
        for (const [i, results] of outcome.tiles.entries())
          tiles.push([this.tileAt(first + i * perTile), results]);
        continue;
      }
      lanes ??= summary.lanesThrough(this.tileAt(first));
      lanes.tree.add(outcome.states);
      if ((first + count) % perTile > 0) continue;
      tiles.push([this.tileAt(first), lanes.finish()]);
      lanes = undefined;
    }
    return summary.assemble(tiles);
  }

  /** Runs the whole plan here, as one batch. */
  async runHere(watch: Watch): Promise<NDArray[]> {
    const all = { first: 0, count: this.count };
    return this.collect(this.count > 0 ? [[all, await this.run(all, watch)]] : []);
  }
}
