/** How the results of a tile get from a vector kernel into the result. */

import { type NumberArray, storage } from '../../core/dtypes.js';
import { writerOf } from '../../core/transfer.js';
import type { Workspace } from '../../kernels/simd/loader.js';
import { narrowerOf } from '../../kernels/windows/narrow.js';
import type { Placement } from '../../kernels/windows/tile.js';
import { type Lanes, liesAcross } from './call.js';

/** For `count` results of `size` lanes, which belong at `at` in the result. */
export interface Outlet {
  /** Where the kernel is to put them. */
  place(at: number, size: number, count: number): Placement;
  /** Takes them from there. */
  flush(at: number, size: number, count: number): void;
}

/** A call of `set` takes as long as storing this many values one by one. */
const FEWEST_TO_COPY = 32;

/**
 * A kernel writes straight into a float64 result in its own memory. Otherwise it writes to `capacity`
 * places at `address`, in the memory order of the result, so that they can be copied in long runs.
 */
export function outletOf(
  lanes: Lanes,
  workspace: Workspace,
  address: number,
  capacity: number,
): Outlet {
  const { call, source, result, along, neighbours } = lanes;
  const { dtype } = result;
  const data = result.data as NumberArray;
  const RESULT = source.leaves.length;
  const [step, laneStep] = [along[RESULT], neighbours.strides[RESULT]];
  if (dtype === 'float64' && data.buffer === workspace.buffer)
    return { place: (at) => [data.byteOffset + 8 * at, 8 * step, 8 * laneStep], flush() {} };

  const across = liesAcross(lanes, RESULT);
  const [stride, rowStride] = across ? [laneStep, step] : [step, laneStep];
  const floats = new Float64Array(workspace.buffer, address, capacity);
  const write = writerOf(call.caller, dtype, data);
  const narrow = narrowerOf(workspace, address, dtype);
  const narrowed = new storage[dtype === 'generic' ? 'float64' : dtype](
    workspace.buffer,
    address,
    capacity,
  ) as NumberArray;
  return {
    place: (_at, size, count) => (across ? [address, 8 * size, 8] : [address, 8, 8 * count]),
    flush(at, size, count) {
      const total = size * count;
      const run = across ? size : count;
      const n = rowStride === run * stride ? total : run;
      const copies = stride === 1 && n >= FEWEST_TO_COPY && narrow(total);
      for (let from = 0, to = at; from < total; from += n, to += rowStride) {
        if (copies) data.set(narrowed.subarray(from, from + n), to);
        else write(n, floats, from, to, stride);
      }
    },
  };
}
