/** The option `weights`. */

import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import type { Shape } from '../../core/shape.js';
import { isfinite, lessEqual } from '../../kernels/elements/comparison.js';
import { logicalNot } from '../../kernels/elements/selection.js';
import { checkBroadcasts, expressionOf, type Input, toInput, viewOf } from '../read/input.js';
import { asNumbers, both, isNumber, type Selection } from '../read/selection.js';
import { holdsAnywhere } from './folds/anywhere.js';

/** Weights broadcast to `shape`, but where one dimension is reduced, a vector runs along that. */
export function toWeights(
  caller: string,
  given: unknown,
  shape: Shape,
  dims: readonly number[],
): Input {
  let weights = toInput(caller, 'weights', given);
  if (weights.ndims === 1 && dims.length === 1) {
    const after = shape.slice(dims[0] + 1);
    weights = viewOf(weights, weights.shape, (own) => ({
      shape: [...own.shape, ...after.map(() => 1)],
      strides: [...own.strides, ...after.map(() => 0)],
      offset: own.offset,
    }));
  }
  checkBroadcasts(caller, 'weights', weights, shape);
  return weights;
}

/** Whether a weight is not from `least` up to the largest float. */
function isOutside(weight: Expression, least: number): Expression {
  const isEnough = apply(lessEqual, [constantOf(least), weight], 'bool');
  return apply(logicalNot, [both(isEnough, apply(isfinite, [weight], 'bool'))], 'bool');
}

/**
 * Looks at the weights, which are the selection's last value, and gives the mask of the positions
 * that then take part, if any are to be left out for a weight of 0. Kernels thus get only positive weights.
 */
export function maskOfWeights(
  caller: string,
  shape: Shape,
  weights: Input,
  { values, mask, skipNaN }: Selection,
): Expression | undefined {
  const weight = asNumbers(expressionOf(weights));
  const outside = (least: number): Expression => isOutside(weight, least);
  if (!holdsAnywhere(caller, weights.shape, outside(Number.MIN_VALUE))) return undefined;
  const isRefused = both(skipNaN ? both(mask, isNumber(values[0])) : mask, outside(0));
  if (holdsAnywhere(caller, weights.shape, outside(0)) && holdsAnywhere(caller, shape, isRefused))
    throw new RangeError(
      `${caller}: weights must be finite and not negative; got one that is negative, infinite or NaN`,
    );
  return both(mask, apply(logicalNot, [outside(Number.MIN_VALUE)], 'bool'));
}
