import { checkFunction } from '../core/checks.js';
import type { ArrayInput, ItemOf } from '../core/input.js';
import { defineReduction } from '../dispatch/define.js';
import type { Explanation } from '../dispatch/run.js';
import { searchByPredicate } from '../kernels/search.js';
import type { DtypeOption, DtypesFor, ReduceOptions, Registrable, Result } from './types.js';

/** `index` is a fresh array of the element's coordinates in `x`. */
type Predicate<X, Value, This> = (
  this: This,
  value: [Value] extends [never] ? ItemOf<X> : Value,
  index: number[],
  x: X,
) => unknown;

/** A search by predicate. A registered kernel gets the predicate, with `thisArg` and `x` bound. */
export interface Finder
  extends Registrable<[predicate: (value: unknown, index: number[]) => unknown]> {
  <X extends ArrayInput, This = undefined>(
    x: X,
    predicate: Predicate<X, never, This>,
    thisArg?: This,
  ): Result<'index', X, never, never>;
  <X extends ArrayInput, D extends DtypesFor<'index'> = never, Value = never, This = undefined>(
    x: X,
    options: (ReduceOptions<ItemOf<X>, Value> & DtypeOption<D>) | undefined,
    predicate: Predicate<X, Value, This>,
    thisArg?: This,
  ): NoInfer<Result<'index', X, D, Value, number>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<X extends ArrayInput, Out extends ArrayInput, This = undefined>(
    x: X,
    out: Out,
    predicate: Predicate<X, never, This>,
    thisArg?: This,
  ): Out;
  assign<X extends ArrayInput, Out extends ArrayInput, Value = never, This = undefined>(
    x: X,
    out: Out,
    options: ReduceOptions<ItemOf<X>, Value> | undefined,
    predicate: Predicate<X, Value, This>,
    thisArg?: This,
  ): Out;
  /** Says how the call would run, and computes nothing. */
  explain(x: ArrayInput, ...rest: unknown[]): Explanation;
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

function defineFinder(name: string, backward: boolean): Finder {
  return defineReduction({
    name,
    output: 'index',
    lastDim: true,
    optionsFirst: true,
    arrange,
    args: [(_call, predicate) => () => predicate],
    builtIn: () => searchByPredicate(backward),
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
