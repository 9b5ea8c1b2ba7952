import { type Callback, checkFunction, checkString } from '../../core/checks.js';
import type { Data } from '../../core/dtypes.js';
import { applyInto, applyToNew, checkArrays, checkLengths } from './apply.js';
import { checkSize, plainError, readOptions } from './checks.js';
import { dtypeNamed } from './output.js';

/** `apply`, with its first argument fixed where there is a function to fix it to. */
function bind<Rest extends unknown[]>(
  fn: Callback | undefined,
  apply: (fn: Callback, ...rest: Rest) => unknown,
): unknown {
  return fn ? (...rest: Rest) => apply(fn, ...rest) : apply;
}

export function factory(...args: unknown[]): unknown {
  const caller = 'arrayfun.factory';
  const binds = args.length > 2 || typeof args[0] === 'function';
  const bound = binds ? checkFunction(caller, 'fn', args.shift()) : undefined;
  const count = checkSize(caller, 'count', args.shift());
  const dtype = dtypeNamed(caller, readOptions(caller, args, { dtype: checkString }).dtype);
  return bind(bound, (fn, ...arrays: unknown[]) => {
    checkFunction(caller, 'fn', fn);
    if (arrays.length !== count) {
      throw plainError(caller, 'the number of arrays', `${count}`, arrays.length);
    }
    return applyToNew(caller, fn, checkArrays(caller, arrays), dtype);
  });
}

export function rawFactory(...args: unknown[]): unknown {
  const caller = 'arrayfun.rawFactory';
  const bound = typeof args[0] === 'function' ? (args.shift() as Callback) : undefined;
  const [count, options] = args as [number, { dtype?: string }?];
  const dtype = dtypeNamed(caller, options?.dtype);
  return bind(bound, (fn, ...arrays: Data[]) =>
    applyToNew(caller, fn, arrays.slice(0, count), dtype),
  );
}

export function create(...args: unknown[]): unknown {
  const caller = 'arrayfun.create';
  const bound = args.length > 1 ? checkFunction(caller, 'fn', args.shift()) : undefined;
  const count = checkSize(caller, 'count', args[0]);
  return bind(bound, (fn, out: Data, ...arrays: Data[]) => {
    const lists = arrays.slice(0, count);
    checkLengths(caller, [out, ...lists]);
    return applyInto(caller, fn, lists, out);
  });
}
