import {
  type Check,
  checkCount,
  checkIndex,
  checkInteger,
  checkList,
  choiceCheck,
} from './checks.js';
import { showShape, wrongValue } from './errors.js';

/** Which index changes fastest in memory: the last (`'row-major'`) or the first. */
export type Order = 'row-major' | 'column-major';
export type Shape = readonly number[];

/** Where the elements of a view lie in its buffer. */
export interface Layout {
  readonly shape: Shape;
  readonly strides: Shape;
  readonly offset: number;
}

export const MAX_DIMS = 32;
const MAX_ELEMENTS = 2 ** 40;

export const checkOrder: Check<Order> = /* @__PURE__ */ choiceCheck(['row-major', 'column-major']);

export function lengthOf(shape: Shape): number {
  let length = 1;
  for (let dim = 0; dim < shape.length; dim++) length = shape[dim] && length * shape[dim];
  return length || 0;
}

export function checkShape(caller: string, name: string, value: unknown): number[] {
  const shape = checkList(caller, name, value, checkCount);
  if (shape.length > MAX_DIMS) {
    throw wrongValue(caller, `the number of dimensions`, `at most ${MAX_DIMS}`, shape.length);
  }
  if (lengthOf(shape) > MAX_ELEMENTS)
    throw wrongValue(caller, name, 'at most 2^40 elements', shape);
  return shape;
}

/** Distinct dimensions of an array of `ndims`, none negative. */
export function checkDims(caller: string, name: string, value: unknown, ndims: number): number[] {
  const list = ArrayBuffer.isView(value) ? Array.from(value as Int32Array) : value;
  const dims = checkList(caller, name, list, checkInteger).map((dim) =>
    checkIndex(caller, name, dim, ndims),
  );
  if (dims.some((dim, at) => dims.indexOf(dim) < at)) {
    throw wrongValue(caller, name, 'free of repeats', value);
  }
  return dims;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((size, dim) => size === b[dim]);
}

export function contiguousStrides(shape: Shape, order: Order = 'row-major'): number[] {
  const strides = [...shape];
  for (let i = 0, stride = 1; i < shape.length; i++) {
    const dim = order === 'row-major' ? shape.length - 1 - i : i;
    strides[dim] = stride;
    stride *= shape[dim] || 1;
  }
  return strides;
}

/** Whether the elements, read in `order`, follow one another in memory without gaps. */
export function isContiguous(shape: Shape, strides: Shape, order: Order): boolean {
  for (let i = 0, stride = 1; i < shape.length; i++) {
    const dim = order === 'row-major' ? shape.length - 1 - i : i;
    if (shape[dim] !== 1 && strides[dim] !== stride) return lengthOf(shape) === 0;
    stride *= shape[dim];
  }
  return true;
}

/** The lowest (`side` -1) or highest (`side` 1) buffer index of a view that is not empty. */
export function reach({ shape, strides, offset }: Layout, side: number): number {
  let index = offset;
  for (let dim = 0; dim < shape.length; dim++) {
    if (strides[dim] * side > 0) index += strides[dim] * (shape[dim] - 1);
  }
  return index;
}

/** The coordinates of a row-major position. */
export function coordinatesOf(shape: Shape, position: number): number[] {
  const coordinates = [...shape];
  for (let dim = shape.length - 1, rest = position; dim >= 0; dim--) {
    coordinates[dim] = rest % shape[dim];
    rest = Math.floor(rest / shape[dim]);
  }
  return coordinates;
}

/** The shape that all of `shapes` broadcast to. */
export function broadcastShapes(caller: string, shapes: readonly Shape[]): number[] {
  const common = new Array<number>(Math.max(0, ...shapes.map(({ length }) => length))).fill(1);
  for (const shape of shapes) {
    shape.forEach((size, own) => {
      const dim = own + common.length - shape.length;
      if (common[dim] === 1) common[dim] = size;
      if (size === 1 || size === common[dim]) return;
      const got = shapes.map(showShape).join(' and ');
      throw new RangeError(`${caller}: the shapes must broadcast together; got ${got}`);
    });
  }
  return checkShape(caller, 'the broadcast shape', common);
}
