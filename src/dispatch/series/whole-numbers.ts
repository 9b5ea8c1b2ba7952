import { isFloat } from '../../core/dtypes.js';
import { apply, constantOf } from '../../core/lazy/expression.js';
import { abs } from '../../kernels/elements/arithmetic.js';
import { greaterEqual } from '../../kernels/elements/comparison.js';
import { toFloat } from '../../kernels/elements/selection.js';
import { isGuarded } from '../read/selection.js';
import { holdsAnywhere } from '../reduce/folds/anywhere.js';
import type { SeriesCall } from './call.js';

/**
 * Whether float64 holds every sum of `terms` of a call's whole numbers, so that the kernels for floats
 * are exact. It reads them all, which takes far less time than making a bigint of each.
 */
export function floatsAreExact(
  { caller, x, selection, resultDtype }: SeriesCall,
  terms: number,
): boolean {
  const [value] = selection.values;
  // A generic result is to hold bigints.
  if (resultDtype === 'generic' || isFloat(value.dtype) || isGuarded(value)) return false;
  const magnitude = apply(abs, [apply(toFloat, [value], 'float64')], 'float64');
  const limit = constantOf(Math.floor(2 ** 52 / terms));
  return !holdsAnywhere(caller, x.shape, apply(greaterEqual, [magnitude, limit], 'bool'));
}
