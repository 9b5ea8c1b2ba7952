import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { type ArrayOrLazy, type ItemOf, isOptions } from '../../core/input.js';
import { callsOf, checkRest, sharedInputs, toReductions } from '../../dispatch/groups/calls.js';
import { runTogether, withElements } from '../../dispatch/groups/together.js';
import type { DtypeOption, ReduceOptions } from '../types.js';
import type { ArgsOfAll, OptionsOfAll, Reductions, ResultsOf } from './types.js';

/**
 * Several reductions of the same data, by name. Those that merge share one reading of it. An option
 * goes to each reduction that takes it.
 *
 * @example
 * const { low, high } = summarize({ low: min, high: max }, [[3, 9], [4, 1]], { dim: 0 });
 * [low.toArray(), high.toArray()]; // => [[3, 1], [4, 9]]
 * @throws {TypeError} If `ops` is not an object of one or more reductions, or for an option that none
 * of them takes; and whatever they throw.
 */
export function summarize<
  Ops extends Reductions<Ops>,
  X extends ArrayOrLazy,
  D extends DType = never,
  Value = never,
>(
  ops: Ops,
  x: X,
  ...rest: [
    ...args: ArgsOfAll<Ops>,
    options?: ReduceOptions<ItemOf<X>, Value> & OptionsOfAll<Ops> & DtypeOption<D>,
  ]
): NoInfer<ResultsOf<Ops, X, D, Value>>;
export function summarize(ops: unknown, x: unknown, ...rest: unknown[]): unknown {
  const caller = 'summarize';
  if (!isOptions(ops))
    throw wrongKind(caller, 'op', 'an object of reductions, such as { low: min }', ops);
  const { definitions, asGiven } = toReductions(caller, ops);
  const [args, options] = checkRest(caller, definitions, rest);
  const given = [x, ...args];
  const inputs = sharedInputs(caller, definitions, given);
  const calls = callsOf(caller, definitions, inputs, given, options);
  return asGiven(runTogether(calls.length > 1 ? withElements(calls) : calls));
}
