/** The layouts of views. Nothing here touches data. */
import { axesOf, mergeAxes } from './axes.js';
import { checkIndex, checkInteger, checkList } from './checks.js';
import { showShape, wrongKind, wrongValue } from './errors.js';
import {
  checkDims,
  checkShape,
  contiguousStrides,
  type Layout,
  lengthOf,
  type Shape,
} from './shape.js';

/** One dimension of a slice: an index, `null` for all, or `[start, stop, step]`. */
export type SliceSpec =
  number | null | readonly [start?: number | null, stop?: number | null, step?: number | null];

function sliceRange(spec: unknown, size: number): [first: number, count: number, step: number] {
  if (!Array.isArray(spec) || spec.length > 3) {
    throw wrongKind('slice', 'each spec', 'an integer, null or [start, stop, step]', spec);
  }
  const step = checkInteger('slice', 'step', spec[2] ?? 1);
  if (step === 0) throw wrongValue('slice', 'step', 'other than 0', step);
  const bound = (name: string, value: unknown): number => {
    const index = checkInteger('slice', name, value);
    const lowest = step > 0 ? 0 : -1;
    return Math.min(Math.max(index < 0 ? index + size : index, lowest), lowest + size);
  };
  const first = bound('start', spec[0] ?? (step > 0 ? 0 : size));
  const stop = bound('stop', spec[1] ?? (step > 0 ? size : -size - 1));
  const count = Math.max(0, Math.ceil((stop - first) / step));
  return [count > 0 ? first : 0, count, count > 1 ? step : 1];
}

export function slice(x: Layout, specs: readonly SliceSpec[]): Layout {
  if (specs.length > x.shape.length) {
    throw wrongValue('slice', 'the number of specs', `at most ${x.shape.length}`, specs.length);
  }
  const shape: number[] = [];
  const strides: number[] = [];
  let offset = x.offset;
  x.shape.forEach((size, dim) => {
    const spec = specs[dim] ?? [];
    if (typeof spec === 'number') {
      offset += checkIndex('slice', `index ${dim}`, spec, size) * x.strides[dim];
      return;
    }
    const [first, count, step] = sliceRange(spec, size);
    offset += first * x.strides[dim];
    shape.push(count);
    strides.push(x.strides[dim] * step + 0);
  });
  return { shape, strides, offset: lengthOf(shape) > 0 ? offset : x.offset };
}

/** The dimensions `dims` alone, in that order. */
export function pick({ shape, strides, offset }: Layout, dims: readonly number[]): Layout {
  return { shape: dims.map((dim) => shape[dim]), strides: dims.map((dim) => strides[dim]), offset };
}

export function transpose(x: Layout, dims: unknown = [...x.shape.keys()].reverse()): Layout {
  const order = checkDims('transpose', 'dims', dims, x.shape.length);
  if (order.length === x.shape.length) return pick(x, order);
  throw wrongValue('transpose', 'dims', `an order of all ${x.shape.length} dimensions`, dims);
}

export function flip(x: Layout, dim: unknown): Layout {
  const specs: SliceSpec[] = [];
  specs[checkIndex('flip', 'dim', dim, x.shape.length)] = [null, null, -1];
  return slice(x, specs);
}

export function squeeze(x: Layout, dim: unknown): Layout {
  const only = dim === undefined ? undefined : checkIndex('squeeze', 'dim', dim, x.shape.length);
  if (only !== undefined && x.shape[only] !== 1) {
    throw wrongValue('squeeze', 'dim', `a dimension of size 1 in ${showShape(x.shape)}`, dim);
  }
  return pick(
    x,
    [...x.shape.keys()].filter((at) => x.shape[at] !== 1 || at !== (only ?? at)),
  );
}

export function expandDims({ shape, strides, offset }: Layout, dim: unknown): Layout {
  const at = checkIndex('expandDims', 'dim', dim, shape.length + 1);
  const stride = at < shape.length ? strides[at] * shape[at] : 1;
  return { shape: shape.toSpliced(at, 0, 1), strides: strides.toSpliced(at, 0, stride), offset };
}

/** `x` repeated to fill `shape`. The error calls it `name`. */
export function broadcast(caller: string, name: string, x: Layout, shape: Shape): Layout {
  const added = shape.length - x.shape.length;
  if (added < 0 || x.shape.some((size, dim) => size !== 1 && size !== shape[dim + added])) {
    throw new RangeError(
      `${caller}: ${name} must broadcast to shape ${showShape(shape)}; got shape ${showShape(x.shape)}`,
    );
  }
  const strides = shape.map((size, dim) =>
    x.shape[dim - added] === size ? x.strides[dim - added] : 0,
  );
  return { shape, strides, offset: x.offset };
}

/** `wanted` as a shape of `length` elements, with its one -1, if any, worked out. */
export function resolveShape(caller: string, wanted: unknown, length: number): number[] {
  const shape = checkList(caller, 'shape', wanted, checkInteger);
  const open = shape.indexOf(-1);
  if (open >= 0) shape[open] = length / lengthOf(shape.with(open, 1));
  if (lengthOf(shape) !== length || !shape.every((size) => Number.isInteger(size) && size >= 0)) {
    throw wrongValue(caller, 'shape', `sizes for ${length} elements, with at most one -1`, wanted);
  }
  return checkShape(caller, 'shape', shape);
}

/** A layout of `shape` that reads as `x` does in row-major order, if there is one. */
export function reshape(x: Layout, shape: Shape): Layout | undefined {
  const strides = contiguousStrides(shape);
  if (lengthOf(shape) === 0) return { shape, strides, offset: x.offset };
  // Each new dimension has to be a factor of one evenly spaced run of the old layout.
  const runs = mergeAxes(axesOf(x.shape, [x.strides], x.shape.keys()));
  let left = 1;
  let stride = 1;
  for (let dim = shape.length - 1; dim >= 0; dim--) {
    const run = left === 1 ? runs.pop() : undefined;
    if (run) [left, stride] = [run.size, run.strides[0]];
    if (left % shape[dim] !== 0) return undefined;
    strides[dim] = stride;
    left /= shape[dim];
    stride *= shape[dim];
  }
  return { shape, strides, offset: x.offset };
}
