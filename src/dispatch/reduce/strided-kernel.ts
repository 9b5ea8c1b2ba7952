/** Lets a user's kernel, which takes `(n, data, stride, offset, ...args)`, serve as a reducer. */
import { type Data, holdsNumbers, type NumberArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { allocate } from '../../core/memory.js';
import type { Lane, Reducer } from '../../kernels/lanes/lane.js';
import type { AnyKernel, Call } from './definition.js';
import { DATA } from './operands.js';
import type { Cursor } from './walk-lanes.js';

/** A kernel that gives nothing has most likely forgotten to return. */
export function checkResult({ caller, dtype }: Call, result: unknown): unknown {
  if (result !== undefined || dtype === 'generic') return result;
  throw wrongKind(caller, "the kernel's result", 'a value', result);
}

export function reducerOfKernel(call: Call, kernel: AnyKernel): Reducer {
  const { caller, definition, dtype } = call;
  const own = Object.keys(definition.defaults ?? {}).map((name) => call.options[name]);
  let scratch: Data | undefined;
  let numbers: Float64Array | undefined;

  /** Copies the elements that take part into scratch of their dtype, and returns how many. */
  function gather(lane: Lane, into: Data): number {
    let n = 0;
    if (holdsNumbers(dtype)) {
      numbers ??= new Float64Array(Math.min(lane.length, 4096));
      for (let start = 0; start < lane.length; start += numbers.length) {
        const count = lane.read(start, Math.min(numbers.length, lane.length - start), numbers, 0);
        (into as NumberArray).set(count < numbers.length ? numbers.subarray(0, count) : numbers, n);
        n += count;
      }
    } else {
      lane.visit((value) => {
        (into as unknown[])[n++] = value;
      });
    }
    return n;
  }

  function reduce(lane: Lane, given: readonly unknown[]): unknown {
    const { source, axes, start } = lane as Cursor;
    let data = source.data;
    let n = lane.length;
    let stride = n > 1 ? axes[0].strides[DATA] : 1;
    let offset = start[DATA];
    if (!source.plain || lane.filtered || axes.length > 1) {
      data = scratch ??= allocate(caller, dtype, n);
      n = gather(lane, data);
      stride = 1;
      offset = 0;
    }
    return checkResult(call, kernel(n, data as never, stride, offset, ...given, ...own));
  }

  return { reduce };
}
