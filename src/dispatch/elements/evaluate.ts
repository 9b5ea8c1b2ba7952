/** Computes every element of an expression, a block at a time. */

import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { type DType, holdsNumbers, isBig } from '../../core/dtypes.js';
import { type Expression, isExact, leafOf } from '../../core/lazy/expression.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import { type NDArray, useForCopies, wrap } from '../../core/ndarray.js';
import { lengthOf, type Order, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { currentEngine } from '../../kernels/engine/current.js';
import { runEvaluation } from '../../kernels/engine/elements.js';
import { LEAST_FOR_ENGINE } from '../../kernels/engine/plans.js';
import { allocateUncleared, produceLarge } from '../destination.js';
import { forEachRun, sweepOf, withLongRuns } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { plainRunReaderOf } from '../read/reader.js';
import { type Source, sourceOf, whileReading } from '../read/source.js';
import type { Target } from '../result.js';

const RUN = 2048;
/** A plain copy has no expression to set up, so only a larger one repays a plan. */
const LEAST_COPIED = 16384;

function fillByElements(source: Source, expression: Expression, result: View): void {
  const sweep = sweepOf(source, result);
  const { strides } = sweep.inner;
  const read = elementReaderOf(source, expression);
  const data = result.data as unknown[];
  forEachRun(sweep, Infinity, (start, n) => {
    const at = [...start];
    for (let i = 0; i < n; i++) {
      data[at[at.length - 1]] = cast(source.caller, read(at), result.dtype);
      for (let operand = 0; operand < at.length; operand++) at[operand] += strides[operand];
    }
  });
}

function fillByRuns(source: Source, expression: Expression, result: View): void {
  const sweep = withLongRuns(sweepOf(source, result));
  const { size, strides } = sweep.inner;
  const last = source.leaves.length;
  const read = plainRunReaderOf(source, expression);
  const write = writerOf(source.caller, result.dtype, result.data);
  const values = new Float64Array(Math.min(size, RUN));
  forEachRun(sweep, values.length, (start, n) => {
    read(n, strides, start, values, 0);
    write(n, values, 0, start[last], strides[last]);
  });
}

/** False if the plain kernels have to do it. */
function fillByEngine(source: Source, expression: Expression, result: View): boolean {
  if (result.dtype === 'generic' || lengthOf(result.shape) < LEAST_FOR_ENGINE) return false;
  const { axes, outer, inner, offsets } = withLongRuns(sweepOf(source, result));
  return runEvaluation(source, { axes: [...axes, outer, inner], offsets }, expression, result);
}

/** Writes an expression into `result`, to whose shape it broadcasts, casting where the dtypes differ. */
export function evaluateInto(caller: string, expression: Expression, result: View): void {
  const source = sourceOf(caller, result.shape, [expression]);
  const keepsKind = result.dtype === 'generic' || isBig(result.dtype);
  whileReading(source, () => {
    if (fillByEngine(source, expression, result)) return;
    const isByElements =
      isExact(expression) ||
      (keepsKind && (!holdsNumbers(expression.dtype) || expression.dtype === 'bool'));
    (isByElements ? fillByElements : fillByRuns)(source, expression, result);
  });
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
  const leaf = leafOf(x);
  const copy = wrap<DType>(dtype, allocateUncleared(caller, dtype, length), x.shape, order);
  return fillByEngine(sourceOf(caller, x.shape, [leaf]), leaf, copy) ? copy : undefined;
});

class FusedArray extends LazyArray {
  evaluate(caller: string): NDArray {
    return evaluate(
      { caller, shape: this.shape, resultDtype: this.dtype },
      this.expression,
      this.order,
    );
  }

  derive(expression: Expression, shape: Shape, order: Order): LazyArray {
    return lazyOf(expression, shape, order);
  }
}

/** The lazy array of an expression, whose arrays all broadcast to `shape`. */
export function lazyOf(expression: Expression, shape: Shape, order: Order): LazyArray {
  return new FusedArray(expression, shape, order);
}
