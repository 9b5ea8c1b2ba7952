/** What drivers read: an array that is stored, or one that is lazy. */

import { addresser } from '../../core/axes.js';
import { type DType, isFloat } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { open, toNDArray } from '../../core/input.js';
import { holdsTruths } from '../../core/interop/arrow.js';
import { apply, type Expression, leafOf, substituter } from '../../core/lazy/expression.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import { NDArray } from '../../core/ndarray.js';
import { withoutRepeats } from '../../core/overlap.js';
import { type Layout, type Order, type Shape, sameShape } from '../../core/shape.js';
import { broadcast } from '../../core/views.js';
import { fromFloat16, logicalOr, toFloat } from '../../kernels/elements/selection.js';
import { lazyOf } from '../elements/evaluate.js';

export type Input = NDArray | LazyArray;

/** Any array that a user gives. Nothing is computed, and only nested plain arrays are copied. */
export function toInput(caller: string, name: string, x: unknown): Input {
  if (x instanceof LazyArray) return x;
  const opened = open(caller, name, x);
  if (opened instanceof NDArray) return opened;
  const leaf = leafOf(opened);
  const { meaning, shape, order } = opened;
  if (meaning === 'float16') return lazyOf(apply(fromFloat16, [leaf], 'float32'), shape, order);
  const widens = meaning && meaning !== leaf.dtype;
  return lazyOf(widens ? apply(toFloat, [leaf], meaning) : leaf, shape, order);
}

export function expressionOf(x: Input): Expression {
  return x instanceof LazyArray ? x.expression : leafOf(x);
}

/** A view of `x`, once it is broadcast to `shape`. `change` is applied to the layout of each array in it. */
export function viewOf(
  x: Input,
  shape: Shape,
  change: (layout: Layout) => Layout = (layout) => layout,
  order: Order = x.order,
): Input {
  const layoutOf = (own: Layout): Layout => change(broadcast('view', 'x', own, shape));
  if (x instanceof NDArray) {
    const layout = layoutOf(x);
    return new NDArray(x.dtype, x.data, layout.shape, layout.strides, layout.offset, order);
  }
  const copy = substituter((end) =>
    end.kind === 'leaf' ? leafOf({ ...end, ...layoutOf(end) }) : end,
  );
  return x.derive(copy(x.expression), layoutOf({ shape: [], strides: [], offset: 0 }).shape, order);
}

/** `x` with the shape `shape`, which it is known to broadcast to. */
export function broadcastInput(x: Input, shape: Shape): Input {
  return sameShape(x.shape, shape) ? x : viewOf(x, shape);
}

/** Throws unless `x`, which the error calls `name`, broadcasts to `shape`. */
export function checkBroadcasts(caller: string, name: string, x: Input, shape: Shape): void {
  broadcast(caller, name, { shape: x.shape, strides: x.shape, offset: 0 }, shape);
}

/** The option `where`: booleans or integers, which broadcast to `shape`. */
export function toMask(caller: string, where: unknown, shape: Shape): Input {
  const mask =
    typeof where === 'boolean'
      ? toNDArray(caller, 'where', [where]).squeeze()
      : toInput(caller, 'where', where);
  checkBroadcasts(caller, 'where', mask, shape);
  if (!isFloat(mask.dtype) && mask.dtype !== 'generic') return mask;
  if (holdsTruths(where)) {
    // A null is read as NaN, which is not true.
    const truths = expressionOf(mask);
    return lazyOf(apply(logicalOr, [truths, truths], 'bool'), mask.shape, mask.order);
  }
  // The dtype of a plain array says little, so its elements are looked at.
  if (
    mask instanceof NDArray &&
    (Array.isArray(where) || mask.dtype === 'generic' || !mask.length)
  ) {
    const { shape: own, strides, offset } = withoutRepeats(mask);
    const distinct = new NDArray<DType>(mask.dtype, mask.data, own, strides, offset, mask.order);
    const addressOf = addresser(distinct);
    const isTruth = (item: unknown): boolean => typeof item === 'boolean' || Number.isInteger(item);
    let truths = 0;
    while (truths < distinct.length && isTruth(mask.data[addressOf(truths)])) truths++;
    if (truths === distinct.length) return distinct.astype('bool');
  }
  throw wrongKind(caller, 'where', 'a bool array, or one of integers', where);
}
