/** Lets a user's kernel, which takes `(n, data, stride, offset, ...args)`, serve as a reducer. */
import { type Data, holdsNumbers, isBig, type NumberArray } from '../../../core/dtypes.js';
import { wrongKind, wrongValue } from '../../../core/errors.js';
import { allocate } from '../../../core/memory.js';
import { type Lane, type Reducer, RUN, readRuns } from '../../../kernels/lanes/lane.js';
import type { AnyKernel, Call } from '../definition.js';

/** A kernel that gives nothing has most likely forgotten to return. */
function checkResult({ caller, dtype }: Call, result: unknown): unknown {
  if (result !== undefined || dtype === 'generic') return result;
  throw wrongKind(caller, "the kernel's result", 'a value', result);
}

/** Makes a function that copies the elements that take part into scratch, and returns how many. */
function gathererOf({ dtype, laneLength }: Call): (lane: Lane, into: Data) => number {
  const numbers = new Float64Array(Math.min(laneLength, RUN));
  return (lane, into) => {
    let n = 0;
    if (!holdsNumbers(dtype)) {
      lane.visit((value) => {
        (into as unknown[])[n++] = value;
      });
      return n;
    }
    readRuns(lane, numbers, [], (count) => {
      (into as NumberArray).set(count < numbers.length ? numbers.subarray(0, count) : numbers, n);
      n += count;
    });
    return n;
  };
}

/** A kernel of several inputs gets `data, stride, offset` for each, as stdlib's do. */
function reduceInputs(call: Call, kernel: AnyKernel): Reducer['reduce'] {
  const { caller, dtype, laneLength, others } = call;
  const [first, ...rest] = [call.x, ...others].map(() => allocate(caller, 'float64', laneLength));
  return (lane, args) => {
    const n = lane.read(0, lane.length, first, 0, rest);
    const lanes = [first, ...rest].flatMap((values) => {
      if (dtype === 'float64') return [values, 1, 0];
      const data = allocate(caller, dtype, n) as unknown[];
      for (let i = 0; i < n; i++) data[i] = isBig(dtype) ? BigInt(values[i]) : values[i];
      return [data, 1, 0];
    });
    return kernel(n, ...lanes, ...args);
  };
}

function reduceValues(call: Call, kernel: AnyKernel): Reducer['reduce'] {
  const gather = gathererOf(call);
  let scratch: Data | undefined;
  return (lane, args) => {
    const stored = lane.stored();
    if (stored) return kernel(lane.length, stored.data, stored.stride, stored.offset, ...args);
    scratch ??= allocate(call.caller, call.dtype, lane.length);
    return kernel(gather(lane, scratch), scratch, 1, 0, ...args);
  };
}

/** The kernel sees only the elements that take part, so its result is mapped back. */
function reducePositions(call: Call, kernel: AnyKernel): Reducer['reduce'] {
  const { caller, dtype, definition } = call;
  const whole = reduceValues(call, kernel);
  let scratch: Data | undefined;

  function checked(result: unknown, n: number): number {
    const index = checkResult(call, result) as number;
    if (Number.isInteger(index) && index >= -1 && index < n) return index;
    throw wrongValue(caller, "the kernel's result", `-1 or an index below ${n}`, result);
  }

  return (lane, args) => {
    if (!lane.filtered) return checked(whole(lane, args), lane.length);
    scratch ??= allocate(caller, dtype, lane.length);
    const positions: number[] = [];
    lane.visit((value, position) => {
      (scratch as unknown[])[positions.push(position) - 1] = value;
    });
    const n = positions.length;
    const own = definition.rebase?.(args, positions, lane.length) ?? args;
    return positions[checked(kernel(n, scratch, 1, 0, ...own), n)] ?? -1;
  };
}

/** A kernel that was written for numbers fails on its first bigint, with no word of why it got one. */
function explainingBigints({ caller, dtype }: Call, kernel: AnyKernel): AnyKernel {
  return (...given) => {
    try {
      return kernel(...given);
    } catch (cause) {
      if (!(cause instanceof TypeError && /bigint/i.test(cause.message))) throw cause;
      throw new TypeError(
        `${caller}: the kernel got the bigints of ${dtype}; pass accessor: Number, or give it a kernel for ${dtype} (${cause.message})`,
        { cause },
      );
    }
  };
}

export function reducerOfKernel(call: Call, kernel: AnyKernel): Reducer {
  const { caller, definition, options, others, weights } = call;
  if (weights)
    throw new TypeError(
      `${caller}: weights must be left out, since a kernel is registered for ${call.dtype}`,
    );
  const own = Object.keys(definition.defaults ?? {}).map((name) => options[name]);
  const adapt =
    others.length > 0
      ? reduceInputs
      : definition.output === 'index'
        ? reducePositions
        : reduceValues;
  const reduce = adapt(call, isBig(call.dtype) ? explainingBigints(call, kernel) : kernel);
  return {
    kind: 'reducer',
    reduce: (lane, args) =>
      checkResult(call, reduce(lane, own.length > 0 ? [...args, ...own] : args)),
  };
}
