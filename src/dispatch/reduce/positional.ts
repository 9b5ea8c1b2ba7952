/** What a reduction needs whose result is a position in the lane. */
import { choiceCheck } from '../../core/checks.js';
import { copyInto } from '../../core/copy.js';
import type { Data } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Lane, Reducer } from '../../kernels/lanes/lane.js';
import { positionsBackend } from './backend-positions.js';
import type { AnyKernel, Call, Choice, Complete, Definition } from './definition.js';
import { run } from './run.js';
import { checkResult, reducerOfKernel } from './strided-kernel.js';

/** Restates arguments that are positions, for a lane of which only `positions` take part. */
type Rebase = (args: readonly unknown[], positions: readonly number[], length: number) => unknown[];

/** A user's kernel sees only the elements that take part, so its result is mapped back. */
function reducerOfIndexKernel(call: Call, kernel: AnyKernel, rebase?: Rebase): Reducer {
  const { caller, dtype } = call;
  const whole = reducerOfKernel(call, kernel);
  let scratch: Data | undefined;

  function checked(result: unknown, n: number): number {
    const index = result as number;
    if (Number.isInteger(index) && index >= -1 && index < n) return index;
    throw wrongValue(caller, "the kernel's result", `-1 or an index below ${n}`, result);
  }

  function reduce(lane: Lane, args: readonly unknown[]): number {
    if (!lane.filtered) return checked(whole.reduce(lane, args), lane.length);
    scratch ??= allocate(caller, dtype, lane.length);
    const positions: number[] = [];
    lane.visit((value, position) => {
      (scratch as unknown[])[positions.push(position) - 1] = value;
    });
    const n = positions.length;
    const own = rebase?.(args, positions, lane.length) ?? args;
    const result = checkResult(call, kernel(n, scratch as never, 1, 0, ...own));
    return positions[checked(result, n)] ?? -1;
  }

  return { reduce };
}

/** Some dtypes clamp or round what they store, and a position has to be exact. */
function assignExactly(call: Call, choice: Choice): NDArray {
  const out = call.out as NDArray;
  if (!['uint8c', 'bool', 'float32'].includes(out.dtype)) return run(call, choice);
  const positions = run({ ...call, resultDtype: 'float64', out: undefined }, choice);
  const stored = positions.astype(out.dtype);
  const lost = (positions.data as Float64Array).find((position, i) => position !== stored.data[i]);
  if (lost !== undefined)
    throw wrongValue(call.caller, 'out', `of a dtype that holds ${lost}`, out);
  copyInto(call.caller, stored, out);
  return out;
}

/** Completes the definition of a reduction with the output `'index'`. */
export function positional({
  rebase,
  ...definition
}: Omit<Definition, 'output'> & { rebase?: Rebase }): Complete {
  return {
    ...definition,
    output: 'index',
    options: { dtype: choiceCheck(['int32', 'int64', 'generic']), ...definition.options },
    adapt: (call, kernel) => reducerOfIndexKernel(call, kernel, rebase),
    backend: positionsBackend,
    assign: assignExactly,
  };
}
