/** Computes every element of an expression, a block at a time. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { holdsNumbers, isBig, type NumberArray, storage } from '../../core/dtypes.js';
import { apply, type Expression, isExact } from '../../core/lazy/expression.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import type { NDArray } from '../../core/ndarray.js';
import { lengthOf, type Order, type Shape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { toFloat } from '../../kernels/elements/selection.js';
import { produceLarge } from '../destination.js';
import { forEachBlock, forEachRun, sweepOf, withLongRuns } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { runReaderOf } from '../read/reader.js';
import { type Source, sourceOf, whileReading } from '../read/source.js';
import { LEAST_FOR_SIMD, stagerOf } from '../read/stage.js';
import type { Target } from '../result.js';

const RUN = 2048;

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
  const read = runReaderOf(source, expression);
  const write = writerOf(source.caller, result.dtype, result.data);
  const values = new Float64Array(Math.min(size, RUN));
  forEachRun(sweep, values.length, (start, n) => {
    read(n, strides, start, values, 0);
    write(n, values, 0, start[last], strides[last]);
  });
}

/** False if there is no generated loop for the expression. */
function fillByVectors(source: Source, expression: Expression, result: View): boolean {
  const sweep = sweepOf(source, result);
  const { inner, outer } = sweep;
  const last = source.leaves.length;
  const [stride, rowStride] = [inner.strides[last], outer.strides[last]];
  // Where a block is one stretch of the result, it is computed in the result's dtype and copied whole.
  const isPacked = stride === 1 && (outer.size === 1 || rowStride === inner.size);
  const wanted = [{ expression, formats: isPacked ? { [result.dtype]: true } : {} }];
  const stager = stagerOf(source, { wanted, strides: inner.strides });
  if (!stager) return false;
  const { workspace, capacity } = stager;
  const [{ format, address }] = stager.values;
  const block = new storage[format as 'float64'](
    workspace.buffer,
    address,
    capacity,
  ) as Float64Array;
  const write = writerOf(source.caller, result.dtype, result.data);
  forEachBlock(sweep, capacity, (start, rows, n) => {
    stager.stage(start, rows, outer.strides, n);
    if (isPacked && format === result.dtype)
      (result.data as NumberArray).set(block.subarray(0, rows * n), start[last]);
    else if (isPacked) write(rows * n, block, 0, start[last], 1);
    else
      for (let row = 0; row < rows; row++)
        write(n, block, row * n, start[last] + row * rowStride, stride);
  });
  return true;
}

/** Writes an expression into `result`, to whose shape it broadcasts, casting where the dtypes differ. */
export function evaluateInto(caller: string, expression: Expression, result: View): void {
  const source = sourceOf(caller, result.shape, [expression]);
  const keepsKind = result.dtype === 'generic' || isBig(result.dtype);
  whileReading(source, () => {
    if (
      isExact(expression) ||
      (keepsKind && (!holdsNumbers(expression.dtype) || expression.dtype === 'bool'))
    )
      return fillByElements(source, expression, result);
    const computed =
      expression.kind === 'leaf' ? apply(toFloat, [expression], 'float64') : expression;
    if (lengthOf(result.shape) < LEAST_FOR_SIMD || !fillByVectors(source, computed, result))
      fillByRuns(source, expression, result);
  });
}

/** The expression as a new array, or in the target's `out`. */
export function evaluate(target: Target, expression: Expression, order: Order): NDArray {
  const reading = { expressions: [expression], pointwise: true };
  return produceLarge(target, expression.dtype, order, reading, (result) =>
    evaluateInto(target.caller, expression, result),
  );
}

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
