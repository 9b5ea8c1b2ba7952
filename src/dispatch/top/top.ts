/** Finds the best few of each lane. */
import { type DType, isBig } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import { RUN } from '../../kernels/lanes/lane.js';
import { Leaders } from '../../kernels/top/leaders.js';
import { lazyOf } from '../elements/evaluate.js';
import { fastLanesOf } from '../order/fast.js';
import { expressionOf } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';
import type { Call } from '../reduce/definition.js';
import { walkLanes } from '../reduce/lanes/walk-lanes.js';

export interface Top {
  readonly values: NDArray<DType, unknown>;
  readonly indices: NDArray<'int32'>;
}

function fillByHeap(call: Call, largest: boolean, { values, indices }: Top): void {
  const { caller, laneLength } = call;
  const { shape, order } = call.x;
  const split = splitNulls(expressionOf(call.x));
  const x = split ? lazyOf(split.values, shape, order) : call.x;
  const others = split ? [lazyOf(split.present, shape, order)] : [];
  const [k, step] = [values.shape[call.dims[0]], values.strides[call.dims[0]]];
  const exact = isBig(x.dtype) && x.dtype;
  const leaders = new Leaders(caller, exact || 'float64', k, largest);
  const [run, present] = [0, 1].map(() => new Float64Array(Math.min(RUN, laneLength)).fill(1));
  const sign = largest ? 1 : -1;
  const results = values.data as unknown[];

  walkLanes({ ...call, x, others }, (lane) => {
    const first = (lane.index - (lane.index % step)) * k + (lane.index % step);
    // The first positions of NaN or null make up for too few numbers, so they wait among the indices.
    let gaps = 0;
    let floor = -Infinity;
    for (let start = 0; start < laneLength; start += RUN) {
      const n = lane.read(start, Math.min(RUN, laneLength - start), run, 0, [present]);
      for (let i = 0; i < n; i++) {
        // Rounding keeps the order, so a float that is too low rules out its integer too.
        if (sign * run[i] < floor) continue;
        if (present[i] && !Number.isNaN(run[i])) {
          leaders.offer(exact ? (lane.at(start + i) as bigint) : run[i], start + i);
          if (leaders.size === k) floor = sign * Number(leaders.values[0]);
        } else if (gaps < k) indices.data[first + gaps++ * step] = start + i;
      }
    }
    for (let i = k - 1, to = first + i * step; i >= 0; i--, to -= step) {
      const isGap = i >= leaders.size;
      results[to] = isGap ? NaN : leaders.values[0];
      indices.data[to] = isGap ? indices.data[to - leaders.size * step] : leaders.positions[0];
      if (!isGap) leaders.pop();
    }
  });
}

/** Fills `values` and `indices`, which are new and alike, with the largest or the smallest of each lane. */
export function fillTop(call: Call, largest: boolean, top: Top): void {
  const { values, indices } = top;
  const [dim] = call.dims;
  const strides = call.kept.map((own) => values.strides[own]);
  const placement = { strides, count: values.shape[dim], step: values.strides[dim] };
  const fast = fastLanesOf(call, () => ({ kind: 'selectTop', largest }), placement);
  if (!fast?.fill(values, indices)) fillByHeap(call, largest, top);
}
