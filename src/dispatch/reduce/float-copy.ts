/** `generic` numbers as float64, for a call that goes through them more than once. */
import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import { wrap } from '../../core/ndarray.js';
import { isnan, where } from '../../kernels/elements/selection.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { allocateUncleared } from '../destination.js';
import { forEachRun, sweepOf } from '../read/blocks.js';
import { expressionOf } from '../read/input.js';
import { readerOf } from '../read/reader.js';
import { expressionsOf, mayBeNaN } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Call } from './definition.js';

const MOST_COPIED = 2 ** 25;

/** A gap is read as NaN, so with a mask a NaN that takes part is read as infinity, which spoils a pair as well. */
export function elementsOf(value: Expression, { mask, skipNaN }: Call): Expression {
  if (!mask || skipNaN || !mayBeNaN(value)) return value;
  return apply(where, [apply(isnan, [value], 'bool'), constantOf(Infinity), value], 'float64');
}

/** The call on a float64 copy in which gaps are NaN, where that lets the engines read its elements. */
export function copiedAsFloats(call: Call): Call {
  const { caller, x, mask, skipNaN, accessor } = call;
  const suits = x.length >= LEAST_FOR_ENGINE && x.length <= MOST_COPIED;
  if (x.dtype !== 'generic' || accessor || !suits) return call;
  const selection = {
    values: [elementsOf(expressionOf(x), call)],
    mask: mask && expressionOf(mask),
  };
  const source = sourceOf(caller, x.shape, expressionsOf(selection));
  const { read } = readerOf(source, selection);
  const data = allocateUncleared(caller, 'float64', x.length) as Float64Array;
  const copy = wrap('float64', data, x.shape, x.order);
  const sweep = sweepOf(source, copy);
  whileReading(source, () =>
    forEachRun(sweep, 2048, (start, n) =>
      read(n, sweep.inner.strides, start, data, start[source.leaves.length]),
    ),
  );
  return {
    ...call,
    x: copy,
    dtype: 'float64',
    mask: undefined,
    skipNaN: skipNaN || mask !== undefined,
  };
}
