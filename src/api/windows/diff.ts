import { checkDtype, checkNoMore, checkOptions, checkPositiveCount } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { type ArrayInput, type ArrayOrLazy, toOutput } from '../../core/input.js';
import { assignable } from '../../dispatch/assignable.js';
import { applyTo } from '../../dispatch/elements/define.js';
import { checkNoDtype, lastDimByDefault, later } from '../../dispatch/options.js';
import { expressionOf, toInput, viewOf } from '../../dispatch/read/input.js';
import { subtract } from '../../kernels/elements/arithmetic.js';
import type { DtypeOption, Result } from '../types.js';

/** The options of `diff`. */
export interface DiffOptions {
  /** The dimension to run along; the last by default. */
  dim?: number | undefined;
  /** How far apart the two values of a difference are; 1 by default. */
  lag?: number | undefined;
}

/** The type of `diff`. */
export interface Diff {
  <X extends ArrayOrLazy, D extends DType = never>(
    x: X,
    options?: DiffOptions & DtypeOption<D>,
  ): NoInfer<Result<'float', X, D, never, number>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<Out extends ArrayInput>(x: ArrayOrLazy, out: Out, options?: DiffOptions): Out;
}

function differences(caller: string, given: unknown[], assigns: boolean): unknown {
  const x = toInput(caller, 'x', given.shift());
  const [givenOut] = given.splice(0, +assigns);
  const checks = { dim: later, lag: checkPositiveCount, dtype: checkDtype };
  const options = checkOptions(caller, given.shift(), checks);
  checkNoMore(caller, given);
  const [dim] = lastDimByDefault(caller, options, x);
  const { lag = 1 } = options;
  const shape = x.shape.with(dim, Math.max(0, x.shape[dim] - lag));
  if (assigns) checkNoDtype(caller, options.dtype);
  const out = assigns ? toOutput(caller, givenOut, shape) : undefined;
  const operands = [shape[dim] > 0 ? lag : 0, 0].map((start) => {
    const view = viewOf(x, x.shape, ({ strides, offset }) => ({
      shape,
      strides,
      offset: offset + start * strides[dim],
    }));
    return { expression: expressionOf(view) };
  });
  const dtype = out?.dtype ?? options.dtype;
  const result = applyTo(caller, subtract, operands, { shape, order: x.order, out, dtype });
  return assigns ? givenOut : result;
}

/**
 * `x[i + lag] - x[i]` along the last dimension, in the dtype that `subtract` gives. 64-bit integers are
 * subtracted exactly. A lane of `lag` values or fewer gives none.
 *
 * @example
 * diff([1, 4, 9, 16], { lag: 2 }).toArray(); // => [8, 12]
 * @throws {RangeError} If `lag` is not a whole number of 1 or more, or a result does not fit its dtype.
 * @throws {TypeError} If `x` is zero-dimensional, for an unknown option, or a string among the elements.
 */
export const diff: Diff = /* @__PURE__ */ assignable('diff', differences);
