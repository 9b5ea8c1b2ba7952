/** Computes every element of an expression, a block at a time. */

import { forEachPlace } from '../../core/axes.js';
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { holdsNumbers } from '../../core/dtypes.js';
import { type Expression, isExact, leafOf } from '../../core/lazy/expression.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import { type Source, sourceOf, whileReading } from '../../core/lazy/source.js';
import { create, type NDArray, useForCopies } from '../../core/ndarray.js';
import { lengthOf, type Order, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { currentEngine } from '../../kernels/engine/current.js';
import { runEvaluation } from '../../kernels/engine/elements.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { allocateUncleared, produceLarge } from '../destination.js';
import { forEachRun, sweepOf, withLongRuns } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { plainRunReaderOf } from '../read/reader.js';
import type { Target } from '../result.js';

const RUN = 2048;
/** A plain copy has no expression to set up, so only a larger one repays a plan. */
const LEAST_COPIED = 16384;

function fillByElements(source: Source, result: View): void {
  const sweep = sweepOf(source, result);
  const read = elementReaderOf(source, source.roots[0]);
  forEachRun(sweep, Infinity, (start, n) =>
    forEachPlace(n, sweep.run.strides, start, (at) => {
      result.data[at[at.length - 1]] = cast(source.caller, read(at), result.dtype);
    }),
  );
}

function fillByRuns(source: Source, result: View): void {
  const sweep = withLongRuns(sweepOf(source, result));
  const { size, strides } = sweep.run;
  const last = source.leaves.length;
  const read = plainRunReaderOf(source, source.roots[0]);
  const write = writerOf(source.caller, result.dtype, result.data);
  const values = new Float64Array(Math.min(size, RUN));
  forEachRun(sweep, values.length, (start, n) => {
    read(n, strides, start, values, 0);
    write(n, values, 0, start[last], strides[last]);
  });
}

/** False if the plain kernels have to do it. */
function fillByEngine(source: Source, result: View): boolean {
  if (result.dtype === 'generic' || lengthOf(result.shape) < LEAST_FOR_ENGINE) return false;
  return runEvaluation(source, withLongRuns(sweepOf(source, result)), result);
}

/** Writes an expression into `result`, to whose shape it broadcasts, casting where the dtypes differ. */
export function evaluateInto(caller: string, expression: Expression, result: View): void {
  const source = sourceOf(caller, result.shape, [expression]);
  if (fillByEngine(source, result)) return;
  const keepsKind =
    !holdsNumbers(result.dtype) && (!holdsNumbers(expression.dtype) || expression.dtype === 'bool');
  whileReading(source, () =>
    (isExact(expression) || keepsKind ? fillByElements : fillByRuns)(source, result),
  );
}

/** The expression as a new array, or in the target's `out`. */
export function evaluate(target: Target, expression: Expression, order: Order): NDArray {
  const reading = { expressions: [expression], pointwise: true };
  return produceLarge(target, expression.dtype, order, reading, (result) =>
    evaluateInto(target.caller, expression, result),
  );
}

useForCopies((caller, x, dtype, order) => {
  const length = lengthOf(x.shape);
  if (length < LEAST_COPIED || dtype === 'generic' || x.dtype === 'generic') return undefined;
  // WebAssembly would copy each element in and out, which only a conversion makes up for.
  const engine = currentEngine();
  if (!engine || (engine.name === 'wasm' && dtype === x.dtype)) return undefined;
  const copy = create(caller, dtype, x.shape, order, allocateUncleared);
  return fillByEngine(sourceOf(caller, x.shape, [leafOf(x)]), copy) ? copy : undefined;
});

class FusedArray extends LazyArray {
  evaluate(caller: string): NDArray {
    const { shape, dtype, expression, order } = this;
    return evaluate({ caller, shape, resultDtype: dtype }, expression, order);
  }

  derive(expression: Expression, shape: Shape, order: Order): LazyArray {
    return lazyOf(expression, shape, order);
  }
}

/** The lazy array of an expression, whose arrays all broadcast to `shape`. */
export function lazyOf(expression: Expression, shape: Shape, order: Order): LazyArray {
  return new FusedArray(expression, shape, order);
}
