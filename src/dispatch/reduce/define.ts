/** The factory that every reduction comes from, built-in or not. */

import { checkDtype, checkFunction } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { standInOf } from '../formula/stand-in.js';
import { optionChecks, resolveCall } from './call.js';
import type { AnyKernel, Choice, Declaration, Definition } from './definition.js';
import { explain, run } from './run.js';
import { smallReducer } from './small.js';

const definitions = new WeakMap<object, Definition>();

export function findDefinition(op: unknown): Definition | undefined {
  return definitions.get(op as object);
}

export function definitionOf(
  caller: string,
  op: unknown,
  takes = 'a reduction, such as sum or one from defineReduction',
): Definition {
  const definition = findDefinition(op);
  if (!definition) throw wrongKind(caller, 'op', takes, op);
  return definition;
}

/** `Signature` is the public type, which the declaration states. */
export function defineReduction<Signature>(declaration: Declaration): Signature {
  const { name, kernels, builtIn } = declaration;
  const definition: Definition = { ...declaration, checks: optionChecks(declaration), pick };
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
    return run(resolveCall(definition, given, false));
  }

  Object.defineProperty(reduce, 'name', { value: name });
  definitions.set(reduce, definition);
  return Object.assign(reduce, {
    assign(...given: unknown[]): unknown {
      const call = resolveCall(definition, given, true);
      run(call);
      return call.outAsGiven;
    },
    explain(...given: unknown[]): unknown {
      return explain(resolveCall(definition, given, false));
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
