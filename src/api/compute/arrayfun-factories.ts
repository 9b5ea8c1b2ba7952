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

/** A `raw` function checks how many arrays it gets, but not what they are. */
function factoryOf(caller: string, raw: boolean, args: unknown[]): unknown {
  const binds = args.length > 2 || typeof args[0] === 'function';
  const bound = binds ? checkFunction(caller, 'fn', args.shift()) : undefined;
  const count = checkSize(caller, 'count', args.shift());
  const dtype = dtypeNamed(caller, readOptions(caller, args, { dtype: checkString }).dtype);
  return bind(bound, (fn, ...arrays: unknown[]) => {
    if (!raw) checkFunction(caller, 'fn', fn);
    if (arrays.length !== count) {
      throw plainError(caller, 'the number of arrays', `${count}`, arrays.length);
    }
    return applyToNew(caller, fn, raw ? (arrays as Data[]) : checkArrays(caller, arrays), dtype);
  });
}

export function factory(...args: unknown[]): unknown {
  return factoryOf('arrayfun.factory', false, args);
}

export function rawFactory(...args: unknown[]): unknown {
  return factoryOf('arrayfun.rawFactory', true, args);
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
