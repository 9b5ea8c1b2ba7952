import { asElement } from '../../core/cast.js';
import { type Check, checkInteger } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { isArrayInput, isOptions, toNDArray } from '../../core/input.js';
import { bindPerLane } from '../../dispatch/argument.js';
import { lastDimByDefault } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import type { Binder } from '../../dispatch/reduce/definition.js';
import { searchMethod } from '../../dispatch/reduce/folds/search.js';
import { startOf } from '../../kernels/folds/search.js';
import type { PerLane, Reduction } from '../types.js';

type Search = Reduction<
  'index',
  [value: unknown] | [value: unknown, fromIndex: PerLane<number> | undefined],
  unknown,
  [value: unknown, fromIndex: number]
>;

const bindValue: Binder = (call, value) => {
  const { caller, dtype } = call;
  if (dtype !== 'generic' && isOptions(value))
    throw wrongKind(caller, 'value', 'a scalar or an array, before any options', value);
  const isScalar = !isArrayInput(value) || toNDArray(caller, 'value', value).ndims === 0;
  return bindPerLane(call, 'value', value, (_caller, _name, item) =>
    asElement(item, dtype, isScalar),
  );
};

const checkFromIndex: Check<number> = (caller, name, value) =>
  checkInteger(caller, name, typeof value === 'bigint' ? Number(value) : value);

/** Puts `undefined` in the place of a `fromIndex` that was left out. */
function arrange(caller: string, given: unknown[], assigns: boolean): unknown[] {
  if (given.length < 2) throw wrongKind(caller, 'value', 'given', undefined);
  const omitted = assigns ? isArrayInput(given[2]) && !isArrayInput(given[3]) : isOptions(given[2]);
  return omitted ? given.toSpliced(2, 0, undefined) : given;
}

function defineSearch(name: string, backward: boolean): Search {
  return defineReduction({
    name,
    output: 'index',
    dimsOf: lastDimByDefault,
    arrange,
    args: [
      bindValue,
      (call, given = backward ? -1 : 0) => bindPerLane(call, 'fromIndex', given, checkFromIndex),
    ],
    builtIn: ({ dtype }) => searchMethod(dtype, backward),
    rebase: ([value, fromIndex], positions, length) => {
      const start = startOf(fromIndex as number, length, backward);
      const passed = positions.filter((position) => position < start + +backward).length;
      return [value, backward ? passed - 1 - (passed === 0 ? positions.length : 0) : passed];
    },
  });
}

/**
 * The first position along the last dimension that equals (`===`) `value`, from `fromIndex` on, or
 * -1. Both may be arrays of one a lane.
 *
 * @example
 * indexOf([[5, 7, 7], [7, 1, 2]], 7, 1).toArray(); // => [1, -1]
 * @throws {TypeError} If `x` is zero-dimensional, or for an unknown option.
 * @throws {RangeError} If `fromIndex` is not an integer, or an argument does not broadcast.
 */
export const indexOf: Search = /* @__PURE__ */ defineSearch('indexOf', false);

/**
 * The last position along the last dimension that equals (`===`) `value`, from `fromIndex` (default
 * -1) back, or -1.
 *
 * @example
 * lastIndexOf([5, 7, 7, 1], 7).get(); // => 2
 * @throws {TypeError} If `x` is zero-dimensional, or for an unknown option.
 * @throws {RangeError} If `fromIndex` is not an integer, or an argument does not broadcast.
 */
export const lastIndexOf: Search = /* @__PURE__ */ defineSearch('lastIndexOf', true);
