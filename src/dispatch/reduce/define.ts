/** The factory that every reduction comes from, built-in or not. */

import { checkDtype, checkFunction } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { standInOf } from '../formula/stand-in.js';
import type { OptionChecks } from '../options.js';
import { optionChecks, resolveCall } from './call.js';
import type { AnyKernel, Choice, Definition } from './definition.js';
import { explain, run } from './run.js';
import { smallReducer } from './small.js';

/** What functions that take a reduction as an argument need to know of it. */
export interface Engine {
  readonly definition: Definition;
  readonly checks: OptionChecks;
  pick(dtype: DType): Choice;
}

const engines = new WeakMap<object, Engine>();

export function findEngine(op: unknown): Engine | undefined {
  return engines.get(op as object);
}

export function engineOf(
  caller: string,
  op: unknown,
  takes = 'a reduction, such as sum or one from defineReduction',
): Engine {
  const engine = findEngine(op);
  if (!engine) throw wrongKind(caller, 'op', takes, op);
  return engine;
}

/** `Signature` is the public type, which the declaration states. */
export function defineReduction<Signature>(definition: Definition): Signature {
  const { name, kernels, builtIn } = definition;
  const checks = optionChecks(definition);
  const reduceSmall =
    definition.mergeable && !definition.formula ? smallReducer(definition) : undefined;
  /** The latest comes first. Any can be undone, in any order. */
  let registered: Choice[] = [];

  function pick(dtype: DType): Choice {
    const custom = registered.find((entry) => entry.dtype === dtype)?.custom ?? kernels?.[dtype];
    return custom || builtIn || dtype === 'generic' ? { dtype, custom } : pick('generic');
  }

  function reduce(...given: unknown[]): unknown {
    const small = given.length === 1 && registered.length === 0 && reduceSmall?.(given[0]);
    if (small) return small;
    const standIn = standInOf(given[0]) ?? standInOf(given[1]);
    if (standIn) return standIn.tracer.reduce(reduce, given);
    const call = resolveCall(definition, checks, given, false);
    return run(call, pick(call.dtype));
  }

  Object.defineProperty(reduce, 'name', { value: name });
  engines.set(reduce, { definition, checks, pick });
  return Object.assign(reduce, {
    assign(...given: unknown[]): unknown {
      const call = resolveCall(definition, checks, given, true);
      run(call, pick(call.dtype));
      return call.outAsGiven;
    },
    explain(...given: unknown[]): unknown {
      const call = resolveCall(definition, checks, given, false);
      return explain(call, pick(call.dtype));
    },
    register(dtype: unknown, kernel: unknown): () => void {
      const entry = {
        dtype: checkDtype(`${name}.register`, 'dtype', dtype),
        custom: checkFunction(`${name}.register`, 'kernel', kernel) as AnyKernel,
      };
      registered.unshift(entry);
      return () => {
        registered = registered.filter((other) => other !== entry);
      };
    },
  }) as Signature;
}
