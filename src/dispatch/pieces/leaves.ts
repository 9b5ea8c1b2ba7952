/** Moves the stored arrays of an input, lazy or not, to other memory. */
import { copyInto, type View } from '../../core/copy.js';
import type { Data } from '../../core/dtypes.js';
import {
  type Expression,
  isColumn,
  type Leaf,
  leafOf,
  nodesOf,
  substituter,
} from '../../core/lazy/expression.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import { type Allocator, allocate } from '../../core/memory.js';
import { NDArray } from '../../core/ndarray.js';
import { withoutRepeats } from '../../core/overlap.js';
import { contiguousStrides, lengthOf, type Order } from '../../core/shape.js';
import { broadcast } from '../../core/views.js';
import { evaluateInto } from '../elements/evaluate.js';
import { expressionOf, type Input } from '../read/input.js';

export function leavesOf(x: Input): Leaf[] {
  return nodesOf([expressionOf(x)]).filter((node) => node.kind === 'leaf');
}

/** How many elements a leaf has without its repeats. */
export function distinctLength(leaf: Leaf): number {
  return lengthOf(withoutRepeats(leaf).shape);
}

/** Writes an expression into `to`, which has its shape. */
export function writeInto(caller: string, from: Expression, to: View): void {
  if (from.kind === 'leaf' && !isColumn(from.data)) copyInto(caller, from as View, to);
  else if (lengthOf(to.shape) > 0) evaluateInto(caller, from, to);
}

/** A contiguous copy that holds each element of a broadcast leaf once. */
export function copyOfLeaf(
  caller: string,
  leaf: Leaf,
  order: Order = 'row-major',
  allocator: Allocator = allocate,
): Leaf {
  const { dtype } = leaf;
  const distinct = leafOf({ ...leaf, ...withoutRepeats(leaf) });
  const { shape } = distinct;
  const data = allocator(caller, dtype, lengthOf(shape));
  const copy = { dtype, data, shape, strides: contiguousStrides(shape, order), offset: 0 };
  writeInto(caller, distinct, copy);
  return leafOf({ ...copy, ...broadcast(caller, 'a copy', copy, leaf.shape) });
}

/** The input with each of its leaves replaced by one of the same shape. */
export function withLeaves(x: Input, replace: (leaf: Leaf) => Leaf): Input {
  if (x instanceof LazyArray) {
    const copy = substituter((end) => (end.kind === 'leaf' ? replace(end) : end));
    return x.derive(copy(x.expression), x.shape, x.order);
  }
  const { dtype, data, shape, strides, offset } = replace(leafOf(x));
  return new NDArray(dtype, data as Data, shape, strides, offset, x.order);
}
