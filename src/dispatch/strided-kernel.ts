/** Lets a user's kernel, which takes `(n, data, stride, offset, ...args)`, serve as a reducer. */
import { type Data, holdsNumbers, type NumberArray } from '../core/dtypes.js';
import { wrongKind, wrongValue } from '../core/errors.js';
import { allocate } from '../core/memory.js';
import type { Lane, Reducer } from '../kernels/lane.js';
import type { AnyKernel, Call } from './definition.js';
import { DATA } from './plan.js';
import type { Cursor } from './walk-lanes.js';

export function reducerOfKernel(call: Call, kernel: AnyKernel): Reducer {
  const { caller, definition, dtype } = call;
  const own = Object.keys(definition.defaults ?? {}).map((name) => call.options[name]);
  const indexed = definition.output === 'index';
  let scratch: Data | undefined;
  let numbers: Float64Array | undefined;

  /** Copies the elements that take part into scratch of their dtype, and returns how many. */
  function gather(lane: Lane, into: Data, positions: number[] | undefined): number {
    let n = 0;
    if (holdsNumbers(dtype) && !positions) {
      numbers ??= new Float64Array(Math.min(lane.length, 4096));
      for (let start = 0; start < lane.length; start += numbers.length) {
        const count = lane.read(start, Math.min(numbers.length, lane.length - start), numbers, 0);
        (into as NumberArray).set(count < numbers.length ? numbers.subarray(0, count) : numbers, n);
        n += count;
      }
    } else {
      lane.visit((value, position) => {
        positions?.push(position);
        (into as unknown[])[n++] = value;
      });
    }
    return n;
  }

  function reduce(lane: Lane, given: readonly unknown[]): unknown {
    const { source, axes, address } = lane as Cursor;
    const positions = indexed && lane.filtered ? [] : undefined;
    let n = lane.length;
    let result: unknown;
    if (source.plain && !lane.filtered && axes.length <= 1) {
      const stride = n > 1 ? axes[0].strides[DATA] : 1;
      result = kernel(n, source.data as never, stride, address, ...given, ...own);
    } else {
      scratch ??= allocate(caller, dtype, n);
      n = gather(lane, scratch, positions);
      const args = (positions && definition.rebase?.(given, positions, lane.length)) ?? given;
      result = kernel(n, scratch as never, 1, 0, ...args, ...own);
    }
    if (result === undefined && dtype !== 'generic')
      throw wrongKind(caller, "the kernel's result", 'a value', result);
    if (!indexed) return result;
    const index = result as number;
    if (Number.isInteger(index) && index >= -1 && index < n) return positions?.[index] ?? index;
    throw wrongValue(caller, "the kernel's result", `-1 or an index below ${n}`, result);
  }

  return { reduce };
}
