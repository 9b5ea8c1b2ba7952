/**
 * A call on chunks is checked and planned on a stand-in for the whole source: a lazy array whose one
 * leaf has no data. Decoding and `transform` are expressions on it, and each chunk takes its place in turn.
 */
import type { Callback } from '../../../core/checks.js';
import type { DType } from '../../../core/dtypes.js';
import { wrongKind } from '../../../core/errors.js';
import { type Column, type Leaf, leafOf, substituter } from '../../../core/lazy/expression.js';
import { LazyArray } from '../../../core/lazy/lazy-array.js';
import type { Order, Shape } from '../../../core/shape.js';
import { lazyOf } from '../../elements/evaluate.js';
import { expressionOf, type Input } from '../../read/input.js';
import { leavesOf } from '../leaves.js';

const UNREAD: Column = {
  length: 1,
  copy() {
    throw new TypeError(
      'reduceChunks: the source is not in memory, so neither transform nor the reduction can read it whole. In transform, use only element-wise functions, such as subtract(x, 273.15)',
    );
  },
};

export function isUnread(leaf: Leaf): boolean {
  return leaf.data === UNREAD;
}

export function unreadLeaf(dtype: DType, shape: Shape): Leaf {
  return leafOf({ dtype, data: UNREAD, shape, strides: shape.map(() => 0), offset: 0 });
}

export function unreadArray(dtype: DType, shape: Shape, order: Order = 'row-major'): LazyArray {
  return lazyOf(unreadLeaf(dtype, shape), shape, order);
}

/** What `transform` makes of the stand-in `x`. Its shape is still to be checked. */
export function transformed(caller: string, x: Input, transform: Callback | undefined): Input {
  const result = transform ? transform(x) : x;
  if (result instanceof LazyArray && leavesOf(result).some(isUnread)) return result;
  const takes = 'a lazy array that element-wise functions make of its argument';
  throw wrongKind(caller, 'what transform returns', takes, result);
}

/** `part`, a region of an expression on the stand-in, with the chunk in the stand-in's place. */
export function filledWith(part: Input, chunk: Input): Input {
  const elements = expressionOf(chunk);
  const fill = substituter((end) => (end.kind === 'leaf' && isUnread(end) ? elements : end));
  return lazyOf(fill(expressionOf(part)), part.shape, part.order);
}
