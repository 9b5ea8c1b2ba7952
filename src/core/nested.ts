import { checkAttached } from './buffers.js';
import { cast } from './cast.js';
import { type DType, dtypeOfData, isFloat16Array } from './dtypes.js';
import { showShape, wrongValue } from './errors.js';
import { MOST_GENERIC } from './limits.js';
import { allocate } from './memory.js';
import { type NDArray, wrap } from './ndarray.js';
import { coordinatesOf, lengthOf, MAX_DIMS, type Shape } from './shape.js';

/** Whether the value is a plain or typed array, and so a level of nesting. */
export function isRow(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && (dtypeOfData(value) !== undefined || isFloat16Array(value));
}

/** All numbers give `float64`, all booleans `bool`, all bigints `int64`, anything else `generic`. */
export function inferDtype(values: readonly unknown[]): DType {
  const areAll = (kind: string): boolean => values.every((value) => typeof value === kind);
  if (areAll('number')) return 'float64';
  return areAll('boolean') ? 'bool' : areAll('bigint') ? 'int64' : 'generic';
}

/** The shape that the first row of each level suggests. */
export function shapeOfNested(caller: string, nested: unknown): number[] {
  const shape: number[] = [];
  for (let row = nested; isRow(row); row = row[0]) {
    if (shape.push(row.length) > MAX_DIMS) {
      throw wrongValue(caller, 'the nesting', `at most ${MAX_DIMS} dimensions deep`, nested);
    }
  }
  return shape;
}

/** What lies `depth` levels down, in row-major order, once it is known to fit `shape`. */
export function collect(caller: string, nested: unknown, shape: Shape, depth: number): unknown[] {
  const outer = shape.slice(0, depth);
  // Only the last size can be 0. Empty rows hold no values, but each is still visited.
  if (lengthOf(outer.map((size) => size || 1)) > MOST_GENERIC)
    throw wrongValue(caller, 'the shape of nested arrays', 'at most 2^25 values or rows', shape);
  const items = allocate(caller, 'generic', lengthOf(outer));
  const visit = (item: unknown, dim: number, position: number): void => {
    const nests = isRow(item);
    if (nests) checkAttached(caller, 'a row', item);
    if (nests ? item.length !== shape[dim] : dim < shape.length) {
      const index = showShape(coordinatesOf(shape.slice(0, dim), position));
      const takes = dim < shape.length ? `of length ${shape[dim]}` : 'a single value';
      throw wrongValue(caller, `ragged input: row ${index}`, takes, item);
    }
    if (!nests || dim === depth) items[position] = item;
    else for (let i = 0; i < item.length; i++) visit(item[i], dim + 1, position * item.length + i);
  };
  visit(nested, 0, 0);
  return items;
}

/** A row-major copy of nested arrays. */
export function fromNested(caller: string, nested: unknown, dtype?: DType): NDArray {
  const shape = shapeOfNested(caller, nested);
  const values = collect(caller, nested, shape, shape.length);
  const kind = dtype ?? inferDtype(values);
  if (kind === 'generic') return wrap(kind, values, shape, 'row-major');
  const data = allocate(caller, kind, values.length);
  for (let i = 0; i < values.length; i++) data[i] = cast(caller, values[i], kind) as number;
  return wrap(kind, data, shape, 'row-major');
}
