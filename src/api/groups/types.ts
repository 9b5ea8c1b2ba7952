/** The public types of groups. */
import type { DType } from '../../core/dtypes.js';
import type { ArrayOrLazy, ItemOf } from '../../core/input.js';
import type { Groups } from '../../dispatch/groups/groups.js';
import type { AnyReduction, ArgsOf, OwnOptionsOf, ResultOf } from '../types.js';

/** An array of labels, or an object of several of one shape. */
export type Labels = ArrayOrLazy | { readonly [name: string]: ArrayOrLazy };

/** The key of a group. */
export type KeyOf<L> =
  L extends Groups<infer Key>
    ? Key
    : L extends ArrayOrLazy
      ? ItemOf<L>
      : { -readonly [Name in keyof L]: ItemOf<L[Name]> };

/** Reductions by the names that their results are to have. */
export type Reductions<Ops> = { readonly [Name in keyof Ops]: AnyReduction };

export type ResultsOf<Ops, X, Asked extends DType, Value> = {
  -readonly [Name in keyof Ops]: ResultOf<Ops[Name], X, Asked, Value>;
};

/** The options that any of the reductions has beside the common ones. */
export type OptionsOfAll<Ops> = {
  [Name in keyof Ops]: (options: OwnOptionsOf<Ops[Name]>) => void;
}[keyof Ops] extends (options: infer All) => void
  ? All
  : unknown;

/** The arguments of those of the reductions that take any. */
export type ArgsOfAll<
  Ops,
  Some = Exclude<{ [Name in keyof Ops]: ArgsOf<Ops[Name]> }[keyof Ops], []>,
> = [Some] extends [never] ? [] : Extract<Some, readonly unknown[]>;
