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
import { Summary, type Tile, type TileStates } from './summary.js';
import type { Watch } from './watch.js';
import type { ZarrSource } from './zarr-source.js';

/** Chunks that follow each other in a plan: whole tiles, or a subtree of one tile's states. */
export interface Batch {
  readonly first: number;
  readonly count: number;
}

/** What a batch gives, for each reduction: the results of each of its tiles, or its states. */
export type Outcome =
  | { readonly kind: 'tiles'; readonly tiles: NDArray[][] }
  | { readonly kind: 'states'; readonly states: Columns[] };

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
    const { source, summary, perTile } = this;
    const { caller } = summary.request;
    // Reductions without states need the chunks of a tile all together, and each tile uses this again.
    const buffer =
      !summary.merges && allocate(caller, source.dtype, lengthOf(this.tileAt(0).shape));
    const tiles: NDArray[][] = [];
    let lanes: TileStates | undefined;
    let done = 0;
    for await (const [region, chunk] of source.read(
      count,
      (i) => this.#pointAt(first + i),
      watch,
    )) {
      const tile = this.tileAt(first + done);
      const isLast = ++done % perTile === 0;
      if (buffer) {
        const held = wrap(source.dtype, buffer, tile.shape, 'row-major');
        const origin = region.origin.map((start, dim) => start - tile.origin[dim]);
        writeInto(caller, expressionOf(chunk), held.slice(...specsOf({ ...region, origin })));
        if (isLast) tiles.push(summary.reduce(tile, held));
      } else {
        lanes ??= summary.lanesThrough(tile);
        lanes.tree.add(summary.start(region, chunk));
        if (isLast) tiles.push(lanes.finish());
      }
      if (isLast) lanes = undefined;
      await watch.advance(this.count);
    }
    return lanes ? { kind: 'states', states: lanes.tree.total() } : { kind: 'tiles', tiles };
  }

  /** The result of each reduction, from the outcome of each batch in turn. */
  async collect(
    outcomes: AsyncIterable<[Batch, Outcome]> | Iterable<[Batch, Outcome]>,
  ): Promise<NDArray[]> {
    const { summary, perTile } = this;
    if (this.count === 0) return summary.ofNothing();
    const tiles: Tile[] = [];
    let lanes: TileStates | undefined;
    for await (const [{ first, count }, outcome] of outcomes) {
      if (outcome.kind === 'tiles') {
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
