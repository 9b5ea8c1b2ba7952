import { isBig } from '../../core/dtypes.js';
import { apply, constantOf, isExact } from '../../core/lazy/expression.js';
import type { NDArray } from '../../core/ndarray.js';
import { binnerOf } from '../../kernels/bins/binner.js';
import { where } from '../../kernels/elements/selection.js';
import { evaluate } from '../elements/evaluate.js';
import { forEachRun, sweepOf, withLongRuns } from '../read/blocks.js';
import { expressionOf, type Input } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';
import { runReaderOf } from '../read/reader.js';
import { masked } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import { produce } from '../result.js';
import { type Edges, exactSlots } from './edges.js';

/** For each element, the number of edges up to it. */
export function slotsAmong(caller: string, x: Input, { floats, exact }: Edges): NDArray {
  const target = { caller, shape: x.shape, resultDtype: 'int32' } as const;
  const own = expressionOf(x);
  const { values: numbers = own, present } = splitNulls(own) ?? {};
  if (exact && isBig(numbers.dtype)) {
    const slots = exactSlots(numbers, exact, false);
    const all = present
      ? apply(where, [present, slots, constantOf(exact.length)], 'float64')
      : slots;
    return evaluate(target, all, x.order);
  }
  const value = masked(numbers, present);
  return produce(target, 'int32', x.order, (result) => {
    const source = sourceOf(caller, x.shape, [value]);
    const sweep = withLongRuns(sweepOf(source, result));
    const { strides } = sweep.inner;
    const last = source.leaves.length;
    const read = runReaderOf(source, value);
    const { values, slots, locate } = binnerOf(caller, floats, x.length, isExact(value));
    const data = result.data as Int32Array;
    whileReading(source, () =>
      forEachRun(sweep, values.length, (start, n) => {
        read(n, strides, start, values, 0);
        locate(n);
        if (strides[last] === 1) data.set(slots.subarray(0, n), start[last]);
        else for (let i = 0; i < n; i++) data[start[last] + i * strides[last]] = slots[i];
      }),
    );
  });
}
