import { type Callback, checkFunction } from '../../core/checks.js';
import type { ArrayInput, ArrayOrLazy, ItemOf } from '../../core/input.js';
import { coordinatesOf } from '../../core/shape.js';
import { lastDimByDefault } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import type { Binder } from '../../dispatch/reduce/definition.js';
import type { Explanation } from '../../dispatch/reduce/run.js';
import { searchByPredicate } from '../../kernels/folds/search.js';
import type { DtypeOption, DtypesFor, ReduceOptions, Registrable, Result } from '../types.js';

/** `index` is a fresh array of the element's coordinates in `x`. */
type Predicate<X, Value, This> = (
  this: This,
  value: [Value] extends [never] ? ItemOf<X> : Value,
  index: number[],
  x: X,
) => unknown;

/** A search by predicate. A registered kernel gets it as a function of a value and its index in the lane. */
export interface Finder
  extends Registrable<[predicate: (value: unknown, index: number) => unknown]> {
  <X extends ArrayOrLazy, This = undefined>(
    x: X,
    predicate: Predicate<X, never, This>,
    thisArg?: This,
  ): Result<'index', X, never, never>;
  <X extends ArrayOrLazy, D extends DtypesFor<'index'> = never, Value = never, This = undefined>(
    x: X,
    options: (ReduceOptions<ItemOf<X>, Value> & DtypeOption<D>) | undefined,
    predicate: Predicate<X, Value, This>,
    thisArg?: This,
  ): NoInfer<Result<'index', X, D, Value, number>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<X extends ArrayOrLazy, Out extends ArrayInput, This = undefined>(
    x: X,
    out: Out,
    predicate: Predicate<X, never, This>,
    thisArg?: This,
  ): Out;
  assign<X extends ArrayOrLazy, Out extends ArrayInput, Value = never, This = undefined>(
    x: X,
    out: Out,
    options: ReduceOptions<ItemOf<X>, Value> | undefined,
    predicate: Predicate<X, Value, This>,
    thisArg?: This,
  ): Out;
  /** Says how the call would run, and computes nothing. */
  explain(x: ArrayOrLazy, ...rest: unknown[]): Explanation;
}

function arrange(caller: string, [x, ...rest]: unknown[], assigns: boolean): unknown[] {
  const out = rest.splice(0, +assigns);
  const options = typeof rest[0] === 'function' || rest.length < 2 ? undefined : rest.shift();
  const [given, thisArg, ...extra] = rest;
  const predicate = checkFunction(caller, 'predicate', given);
  const bound = (value: unknown, index: number[]): unknown =>
    predicate.call(thisArg, value, index, x);
  return [x, bound, ...out, options, ...extra];
}

/** Gives each lane a predicate of an element and its position in the lane. */
const bindPredicate: Binder = ({ x, dims, kept }, predicate) => {
  const spread = (index: number[], group: readonly number[], flat: number): number[] => {
    const own = coordinatesOf(
      group.map((dim) => x.shape[dim]),
      flat,
    );
    for (let i = 0; i < group.length; i++) index[group[i]] = own[i];
    return index;
  };
  return (lane) => {
    const corner = spread([...x.shape], x.order === 'row-major' ? kept : kept.toReversed(), lane);
    return (value: unknown, position: number) =>
      (predicate as Callback)(value, spread([...corner], dims, position));
  };
};

function defineFinder(name: string, backward: boolean): Finder {
  return defineReduction({
    name,
    output: 'index',
    dimsOf: lastDimByDefault,
    optionsFirst: true,
    arrange,
    args: [bindPredicate],
    builtIn: () => searchByPredicate(backward),
    rebase: ([predicate], positions) => [
      (value: unknown, index: number) => (predicate as Callback)(value, positions[index]),
    ],
  });
}

/**
 * The first position along the last dimension for which `predicate(value, index, x)` is truthy, or
 * -1. The predicate is not called past a lane's first match.
 *
 * @example
 * findIndex([[1, 8, 9], [2, 3, 4]], (value) => value > 5).toArray(); // => [1, -1]
 * @throws {TypeError} If `x` is zero-dimensional, or `predicate` is not a function.
 */
export const findIndex: Finder = /* @__PURE__ */ defineFinder('findIndex', false);

/**
 * As `findIndex`, from the end of each lane.
 *
 * @example
 * findLastIndex([1, 8, 9, 2], (value) => value > 5).get(); // => 2
 * @throws {TypeError} If `x` is zero-dimensional, or `predicate` is not a function.
 */
export const findLastIndex: Finder = /* @__PURE__ */ defineFinder('findLastIndex', true);
