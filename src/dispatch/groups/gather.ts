/** Arrays that have chosen positions of another: as a view that gathers them when it is read, or as a copy. */
import { type Axis, axesOf, distanceTo, gapOf, mergeAxes } from '../../core/axes.js';
import type { Data, DType } from '../../core/dtypes.js';
import {
  type Column,
  isColumn,
  type Leaf,
  leafOf,
  substituter,
} from '../../core/lazy/expression.js';
import type { LazyArray } from '../../core/lazy/lazy-array.js';
import { allocate } from '../../core/memory.js';
import { NDArray } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import { broadcast } from '../../core/views.js';
import { gather, type Rows } from '../../kernels/groups/gather.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf, type Input } from '../read/input.js';

/** The dimensions `dims`, ascending, give way to one that has their row-major `positions`. */
export interface Gathering {
  readonly caller: string;
  readonly dims: readonly number[];
  readonly positions: Int32Array;
}

/** A list with an entry for each dimension, once `value` has taken the place of those of `dims`. */
function collapsed(list: Shape, dims: readonly number[], value: number): number[] {
  return list.filter((_, dim) => !dims.includes(dim)).toSpliced(dims[0] ?? 0, 0, value);
}

function copyRows(
  from: Data | Column,
  rows: Rows,
  first: number,
  end: number,
  to: Data,
  at: number,
): void {
  if (!isColumn(from)) {
    gather(from, rows, first, end, to, at);
    return;
  }
  const { indices, offset, stride, width, step } = rows;
  const run = step === 1 ? width : 1;
  for (let i = first; i < end; i++)
    for (let k = 0; k < width; k += run, at += run)
      from.copy(offset + indices[i] * stride + k * step, run, to, at);
}

/** All of `rows` for each point of the axes `outer`, one after another. */
function columnOfRows(data: Data | Column, outer: readonly Axis[], rows: Rows): Column {
  const { indices, stride, width, step } = rows;
  return {
    length: outer.reduce((length, { size }) => length * size, indices.length * width),
    copy(start, count, to, at) {
      for (let done = 0; done < count; ) {
        const row = Math.floor((start + done) / width);
        const within = start + done - row * width;
        const point = Math.floor(row / indices.length);
        const first = row - point * indices.length;
        const offset = rows.offset + distanceTo(outer, 0, point) + within * step;
        // Whole rows, or else the part of one.
        const part = Math.min(width - within, count - done);
        const n =
          part < width ? 1 : Math.min(indices.length - first, Math.floor((count - done) / width));
        copyRows(
          data,
          { indices, offset, stride, width: part, step },
          first,
          first + n,
          to,
          at + done,
        );
        done += n * part;
      }
    },
  };
}

/** Fewer positions than this are not worth gathering a lane at a time. */
const FEW_POSITIONS = 256;

/** What was broadcast stays so. With `keepsOrder`, the new leaf has the memory order of the old. */
function gatheredLeaf(leaf: Leaf, { dims, positions }: Gathering, keepsOrder: boolean): Leaf {
  const { dtype, data, shape, strides, offset } = leaf;
  const newShape = collapsed(shape, dims, positions.length);
  const along = mergeAxes(axesOf(shape, [strides], dims));
  if (along.every((axis) => axis.strides[0] === 0))
    return leafOf({ ...leaf, shape: newShape, strides: collapsed(strides, dims, 0) });

  // A row is made of the dimensions that lie closer in memory than the positions do, as far as they join.
  const outer = [...shape.keys()]
    .filter((dim) => !dims.includes(dim) && shape[dim] !== 1 && strides[dim] !== 0)
    .sort((a, b) => Math.abs(strides[a]) - Math.abs(strides[b]));
  const takesAny = !keepsOrder && positions.length < FEW_POSITIONS;
  const gap = takesAny ? Infinity : Math.min(...along.map((axis) => gapOf(axis)));
  const step = strides[outer[0]] ?? 1;
  const newStrides = shape.map(() => 0);
  let width = 1;
  while (strides[outer[0]] === step * width && Math.abs(step * width) < gap) {
    const dim = outer.shift() as number;
    newStrides[dim] = width;
    width *= shape[dim];
  }
  let length = positions.length * width;
  for (const dim of outer) {
    newStrides[dim] = length;
    length *= shape[dim];
  }
  const isEven = along.length === 1;
  const indices = isEven
    ? positions
    : Float64Array.from(positions, (position) => distanceTo(along, 0, position));
  const rows = { indices, offset, stride: isEven ? along[0].strides[0] : 1, width, step };
  return leafOf({
    dtype,
    data: columnOfRows(data, axesOf(shape, [strides], outer.reverse()), rows),
    shape: newShape,
    strides: collapsed(newStrides, dims, width),
    offset: 0,
  });
}

/** The chosen positions of `x`, which broadcasts to `shape`. Nothing is copied until it is read. */
export function gatheredView(
  x: Input,
  shape: Shape,
  gathering: Gathering,
  keepsOrder = false,
): LazyArray {
  const gatherLeaves = substituter((end) =>
    end.kind === 'leaf'
      ? gatheredLeaf(
          leafOf({ ...end, ...broadcast(gathering.caller, 'x', end, shape) }),
          gathering,
          keepsOrder,
        )
      : end,
  );
  const newShape = collapsed(shape, gathering.dims, gathering.positions.length);
  return lazyOf(gatherLeaves(expressionOf(x)), newShape, x.order);
}

/** The same in memory, from `allocator`. Repeats of a broadcast array are not copied. */
export function gatheredCopy(
  x: Input,
  shape: Shape,
  gathering: Gathering,
  allocator: (caller: string, dtype: DType, length: number) => Data = allocate,
): NDArray {
  const view = gatheredView(x, shape, gathering, true);
  const leaf = view.expression;
  if (leaf.kind !== 'leaf' || view.length === 0) return view.evaluate(gathering.caller);
  let { data } = leaf;
  if (isColumn(data)) {
    const column = data;
    data = allocator(gathering.caller, leaf.dtype, column.length);
    column.copy(0, column.length, data, 0);
  }
  return new NDArray(leaf.dtype, data, leaf.shape, leaf.strides, leaf.offset, x.order);
}
