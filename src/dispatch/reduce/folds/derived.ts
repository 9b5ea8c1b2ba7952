/** Folds of something computed from the elements, such as their sizes. */
import { apply, type Expression, fitsFloat32 } from '../../../core/lazy/expression.js';
import type { Operation } from '../../../core/lazy/operation.js';
import { multiply } from '../../../kernels/elements/arithmetic.js';
import { logicalAnd } from '../../../kernels/elements/selection.js';
import type { Fold } from '../../../kernels/folds/fold.js';
import { asNumbers, isGuarded, type Selection } from '../../read/selection.js';
import { selectionOf } from '../call.js';
import type { Folding } from '../definition.js';

function foldingOver(fold: Fold, change: (selection: Selection) => Selection): Folding {
  const { fields, finish } = fold;
  return { terms: [{ fold, select: (call) => change(selectionOf(call)) }], fields, finish };
}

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
