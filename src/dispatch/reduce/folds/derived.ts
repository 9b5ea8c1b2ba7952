/** Folds of something computed from the elements, such as their sizes. */

import {
  apply,
  constantOf,
  type Expression,
  fitsFloat32,
  mayRefuse,
  nodesOf,
} from '../../../core/lazy/expression.js';
import type { Operation } from '../../../core/lazy/operation.js';
import { floor, multiply } from '../../../kernels/elements/arithmetic.js';
import { equal, less } from '../../../kernels/elements/comparison.js';
import { logicalAnd, logicalOr, toFloat } from '../../../kernels/elements/selection.js';
import { countFold } from '../../../kernels/folds/count.js';
import type { Fold } from '../../../kernels/folds/fold.js';
import {
  asNumbers,
  both,
  isGuarded,
  masked,
  type Selection,
  withNaNMasked,
} from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Call, Folding } from '../definition.js';

function foldingOver(fold: Fold, change: (selection: Selection) => Selection): Folding {
  const select = (call: Call): Selection => change(selectionOf(call));
  return { kind: 'folding', terms: [{ fold, select }], fields: fold.fields };
}

/** How many elements take part. It reads only what tells that, and a masked value that could be refused. */
export const counting = /* @__PURE__ */ foldingOver(countFold, (selection) => {
  const { mask } = withNaNMasked(selection);
  const [x] = selection.values;
  if (!mask || !nodesOf([x]).some(mayRefuse)) return { values: [], mask };
  return { values: [], mask: both(mask, apply(logicalOr, [x, constantOf(1)], 'bool')) };
});

/** The fold of an operation on each element. The operation gives NaN for NaN, and for nothing else. */
export function foldOfEach(fold: Fold, operation: Operation): Folding {
  const changed = (x: Expression): Expression =>
    apply(operation, [asNumbers(x)], fitsFloat32(x) ? 'float32' : 'float64');
  return foldingOver(fold, (selection) => ({
    ...selection,
    values: selection.values.map(changed),
  }));
}

/** The fold of each element times its weight, which is positive and finite wherever it takes part. */
export function foldOfProducts(fold: Fold): Folding {
  return foldingOver(fold, (selection) => ({
    ...selection,
    values: [apply(multiply, selection.values.map(asNumbers), 'float64')],
  }));
}

/** The fold of 1 for each element that is truthy and takes part, and of 0 for any other. */
export function foldOfTruths(fold: Fold): Folding {
  return foldingOver(fold, ({ values: [x], mask }) => {
    const truthAnd = (other: Expression): Expression => apply(logicalAnd, [x, other], 'bool');
    if (mask && !isGuarded(x)) return { values: [truthAnd(mask)] };
    return { values: [x.dtype === 'bool' ? x : truthAnd(x)], mask };
  });
}

/**
 * Each whole number times its weight, in 64 bits. A product that does not fit cannot be stored, and nor
 * can the NaN that takes the place of a weight that is no safe integer.
 */
export function exactProductsOf(call: Call): Selection {
  const { values, ...rest } = selectionOf(call);
  const weight = asNumbers(values[1]);
  const isWhole = apply(equal, [apply(floor, [weight], 'float64'), weight], 'bool');
  const isSafe = both(isWhole, apply(less, [weight, constantOf(2 ** 53)], 'bool'));
  const count = apply(toFloat, [masked(weight, isSafe)], 'int64');
  const dtype = call.dtype === 'uint64' ? call.dtype : 'int64';
  return { ...rest, values: [apply(multiply, [values[0], count], dtype)] };
}
