/** Reads panels of a table's columns, a block of rows at a time, into the memory of the product kernels. */
import { type Axis, gapOf } from '../../core/axes.js';
import {
  byIndices,
  PLANE,
  type ProductKernels,
  plainProducts,
} from '../../kernels/matrices/products.js';
import { productsBinaries } from '../../kernels/simd/compiled/binaries.js';
import { ROOM, roomyWorkspace } from '../../kernels/simd/room.js';
import { readerOf } from '../read/reader.js';
import { isGuarded, masked, type Selection } from '../read/selection.js';
import { moved, type Offsets, type Source } from '../read/source.js';
import { LEAST_FOR_SIMD, stagerOf } from '../read/stage.js';

export interface Table {
  readonly source: Source;
  /** One value, which is read as NaN where it is masked. */
  readonly selection: Selection;
  readonly rows: Axis;
  readonly columns: Axis;
}

export interface Panels {
  readonly kernels: ProductKernels;
  readonly memory: Float64Array;
  /** The most columns in a panel, a multiple of four, and the most rows in a block. */
  readonly width: number;
  readonly height: number;
  /** Where the room for the caller starts, and how far apart planes are. */
  readonly room: number;
  readonly planeSize: number;
  /** Reads a block, and says where it lies in `memory`. */
  read(row: number, rows: number, column: number, columns: number): Placement;
}

type Placement = [at: number, rowGap: number, columnGap: number];

const WIDEST = 128;
/** A sum runs over no more rows than this before it joins the total, which bounds its error. */
const TALLEST = 256;

export function offsetsOf({ source, rows, columns }: Table, row: number, column: number): Offsets {
  const offsets = source.leaves.map(({ offset }) => offset);
  return moved(moved(offsets, rows.strides, row), columns.strides, column);
}

/** `roomOf` says how many values of room the caller needs. */
export function panelsOf(
  table: Table,
  roomOf: (width: number, planeSize: number) => number,
): Panels {
  const { source, selection, rows, columns } = table;
  const { values, mask } = selection;
  const value = masked(values[0], mask);
  const width = Math.min(WIDEST, 4 * Math.ceil(columns.size / 4));
  const heightFor = (capacity: number): number =>
    Math.max(1, Math.min(TALLEST, rows.size, Math.floor(Math.min(PLANE, capacity) / width)));
  const across = gapOf(columns) < gapOf(rows) && (columns.size >= 12 || value.kind === 'leaf');
  const [inner, outer] = across ? [columns, rows] : [rows, columns];
  /** `load` reads so many runs of `n`, and gives where they start and how far apart they are. */
  const reader =
    (load: (start: Offsets, runs: number, n: number) => number[]): Panels['read'] =>
    (row, height, column, count) => {
      const start = offsetsOf(table, row, column);
      const [at, step] = across ? load(start, height, count) : load(start, count, height);
      return across ? [at, step, 1] : [at, 1, step];
    };

  const suits = rows.size * columns.size >= LEAST_FOR_SIMD && !(mask && isGuarded(value));
  const workspace = suits ? roomyWorkspace() : undefined;
  const kernels = workspace?.load<ProductKernels>(productsBinaries.float64[0]);
  const wanted = [{ expression: value, formats: { float64: true } }];
  const stager = kernels && stagerOf(source, { wanted, strides: inner.strides, workspace });
  if (stager) {
    const [staged] = stager.values;
    return {
      kernels: byIndices(kernels),
      memory: new Float64Array(stager.workspace.buffer),
      width,
      height: heightFor(stager.capacity),
      room: ROOM / 8,
      planeSize: PLANE,
      read: reader((start, runs, n) => {
        stager.stage(start, runs, outer.strides, n);
        return [staged.address / 8, staged.rowStep / 8];
      }),
    };
  }
  const height = heightFor(PLANE);
  const planeSize = width * height;
  const memory = new Float64Array(planeSize + roomOf(width, planeSize));
  const readRun = readerOf(source, selection).read;
  return {
    kernels: plainProducts(memory, planeSize),
    memory,
    width,
    height,
    room: planeSize,
    planeSize,
    read: reader((start, runs, n) => {
      for (let run = 0; run < runs; run++)
        readRun(n, inner.strides, moved(start, outer.strides, run), memory, run * n);
      return [0, n];
    }),
  };
}
