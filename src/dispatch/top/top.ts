/** Finds the best few of each lane. */
import { axesOf, forEachPoint } from '../../core/axes.js';
import { isBig } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { writerOf } from '../../core/transfer.js';
import { Leaders, type TieBreak } from '../../kernels/top/leaders.js';
import { fastLanesOf, orderedTypeOf } from '../order/fast.js';
import { elementReaderOf } from '../read/element.js';
import { expressionOf } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';
import { runReaderOf } from '../read/reader.js';
import { masked } from '../read/selection.js';
import { moved, sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';

/** A lane is read this many values at a time. */
const CHUNK = 4096;

function fillByHeap(call: Call, sign: number, values: NDArray, indices: NDArray<'int32'>): void {
  const { caller, x, kept, laneLength } = call;
  const [dim] = call.dims;
  const own = expressionOf(x);
  const split = x.dtype === 'generic' ? splitNulls(own) : undefined;
  const value = split ? masked(split.values, split.present) : own;
  const source = sourceOf(caller, x.shape, [value]);
  // After the arrays, the last operand is the lane's place in the results.
  const operands = [...source.leaves.map(({ strides }) => strides), values.strides];
  const start = [...source.leaves.map(({ offset }) => offset), 0];
  const along = operands.map((strides) => strides[dim]);
  const [k, step] = [values.shape[dim], values.strides[dim]];

  // Keys are float64, so 64-bit integers that differ can tie. Those are looked up.
  const element =
    isBig(x.dtype) || split ? elementReaderOf(source, split?.values ?? own) : undefined;
  const exactAt = (at: number): bigint => element?.(moved(start, along, at)) as bigint;
  const tieBreak: TieBreak = (at, other) =>
    (sign * Number(exactAt(at) - exactAt(other)) || other - at) < 0;

  const leaders = new Leaders(caller, k, element && tieBreak);
  const { keys, positions } = leaders;
  const read = runReaderOf(source, value);
  const write = writerOf(caller, values.dtype, values.data);
  const chunk = new Float64Array(Math.min(laneLength, CHUNK));
  function fillLane(): void {
    for (let first = 0; first < laneLength; first += CHUNK) {
      const n = Math.min(CHUNK, laneLength - first);
      read(n, along, moved(start, along, first), chunk, 0);
      const { floor } = leaders;
      for (let i = 0; i < n; i++)
        if (!(sign * chunk[i] < floor)) leaders.offer(sign * chunk[i], first + i);
    }
    leaders.finish();
    const place = start[start.length - 1];
    for (let i = 0, to = place; i < k; i++, to += step) {
      indices.data[to] = positions[i];
      keys[i] *= sign;
      if (element)
        (values.data as unknown[])[to] = Number.isNaN(keys[i]) ? NaN : exactAt(positions[i]);
    }
    if (!element) write(k, keys, 0, place, step);
  }
  whileReading(source, () => forEachPoint(axesOf(x.shape, operands, kept), start, fillLane));
}

/** Fills `values` and `indices`, which are new and alike, with the largest or the smallest of each lane. */
export function fillTop(
  call: Call,
  largest: boolean,
  values: NDArray,
  indices: NDArray<'int32'>,
): void {
  const [dim] = call.dims;
  const fast = fastLanesOf(call, orderedTypeOf(call.dtype), {
    strides: call.kept.map((own) => values.strides[own]),
    count: values.shape[dim],
    step: values.strides[dim],
  });
  if (!fast?.run({ kind: 'selectTop', largest }, [values, indices]))
    fillByHeap(call, largest ? 1 : -1, values, indices);
}
