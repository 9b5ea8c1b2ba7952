import { checkBoolean } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import type { ArrayOrLazy, ItemOf } from '../../core/input.js';
import { callsOf, checkRest, sharedInputs, toReductions } from '../../dispatch/groups/calls.js';
import { checkCovers } from '../../dispatch/groups/grouping.js';
import { Groups } from '../../dispatch/groups/groups.js';
import { groupInPlace, groupLabels, toLabels } from '../../dispatch/groups/labels.js';
import { runGroups } from '../../dispatch/groups/run.js';
import { checkHasDims, reducedDims } from '../../dispatch/options.js';
import { expressionsOf, isGuarded } from '../../dispatch/read/selection.js';
import { selectionOf } from '../../dispatch/reduce/call.js';
import type {
  AnyReduction,
  ArgsOf,
  DtypeOption,
  OwnOptionsOf,
  ReduceOptions,
  ResultOf,
} from '../types.js';
import type { ArgsOfAll, KeyOf, Labels, OptionsOfAll, Reductions, ResultsOf } from './types.js';

/** The options of `groupBy`, beside the reduction's own. By default the labels cover the first dimensions of `x`. */
export interface GroupOptions<Item = unknown, Value = unknown>
  extends Omit<ReduceOptions<Item, Value>, 'keepdims'> {
  /** A position, as from `argmax`, counts in `x` and not within its group. */
  absolute?: boolean | undefined;
}

/**
 * A reduction, or an object of several, over the positions of `dim` that share a label. `labels` are
 * what `groups` takes or gives. `values` has `dim` replaced by the groups, in the order of `keys`.
 *
 * @example
 * const { keys, values } = groupBy({ total: sum, n: count }, [1, 2, 3], ['b', 'a', 'b']);
 * [keys, values.total.toArray(), values.n.toArray()]; // => [['b', 'a'], [4, 2], [2, 1]]
 * @throws {RangeError} If `labels` is not one label for each position of `dim` or `dims`.
 * @throws {TypeError} If `op` is not a reduction or an object of them, or for an unknown option; and
 * whatever `op` throws.
 */
export function groupBy<
  Ops extends Reductions<Ops>,
  X extends ArrayOrLazy,
  L extends Labels | Groups,
  D extends DType = never,
  Value = never,
>(
  op: Ops & (unknown extends Ops ? never : { readonly call?: AnyReduction }),
  x: X,
  labels: L,
  ...rest: [
    ...args: ArgsOfAll<Ops>,
    options?: GroupOptions<ItemOf<X>, Value> & OptionsOfAll<Ops> & DtypeOption<D>,
  ]
): { keys: KeyOf<L>[]; values: NoInfer<ResultsOf<Ops, X, D, Value>> };
// The form for one reduction is last, since `ReturnType` and `call` see no other.
export function groupBy<
  Op extends AnyReduction,
  X extends ArrayOrLazy,
  L extends Labels | Groups,
  D extends DType = never,
  Value = never,
>(
  op: Op,
  x: X,
  labels: L,
  ...rest: [
    ...args: ArgsOf<Op>,
    options?: GroupOptions<ItemOf<X>, Value> & OwnOptionsOf<Op> & DtypeOption<D>,
  ]
): { keys: KeyOf<L>[]; values: NoInfer<ResultOf<Op, X, D, Value>> };
export function groupBy(
  op: unknown,
  x: unknown,
  labels: unknown,
  ...rest: unknown[]
): { keys: unknown[]; values: unknown } {
  const caller = 'groupBy';
  const { definitions, asGiven } = toReductions(caller, op);
  const own = { absolute: checkBoolean, keepdims: undefined };
  const [args, { absolute, dim, dims, ...options }] = checkRest(caller, definitions, rest, own);
  const given = [x, ...args];
  const inputs = sharedInputs(caller, definitions, given);
  checkHasDims(caller, inputs[0]);
  const source = labels instanceof Groups ? labels : toLabels(caller, labels);
  const covered =
    dim === undefined && dims === undefined
      ? [...inputs[0].shape.keys()].slice(0, source.shape.length || 1)
      : reducedDims(caller, { dim, dims }, inputs[0]);
  checkCovers(caller, source.shape, inputs[0], covered);
  const calls = callsOf(caller, definitions, inputs, given, { ...options, dims: covered });
  // Among several reductions, an error in the data is better told by the one that meets it.
  if (calls.length === 1) calls[0] = { ...calls[0], caller };
  // An accessor could change the labels, and so could a kernel before its positions are made absolute.
  const areLabelsSafe = (): boolean =>
    !absolute && !calls.some((call) => expressionsOf(selectionOf(call)).some(isGuarded));
  const { keys, grouping } =
    source instanceof Groups
      ? { keys: [...source.keys], grouping: source.newGrouping() }
      : (areLabelsSafe() && groupInPlace(caller, source)) || groupLabels(caller, source);
  return { keys, values: asGiven(runGroups(calls, inputs[0], grouping, absolute === true)) };
}
