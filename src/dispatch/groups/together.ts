/** Runs several reductions on the same lanes, with one reading of the data for all that are folds. */
import { create, type NDArray } from '../../core/ndarray.js';
import { lengthOf, type Shape, sameShape } from '../../core/shape.js';
import { defaultDtype } from '../options.js';
import { elementsOf } from '../read/generic-copy.js';
import type { Call, Folding } from '../reduce/definition.js';
import { foldsIn } from '../reduce/folds/folding.js';
import { type FoldTarget, fillByFolds } from '../reduce/folds/run.js';
import { withMinCount } from '../reduce/min-count.js';
import { methodOf, run, weighed } from '../reduce/run.js';
import type { BoundCall } from './calls.js';

type WithResult = FoldTarget & { readonly result: NDArray };

/** A call and its folds, with a new array of `shape` for their results. */
export function withResult(call: Call, folding: Folding, shape: Shape): WithResult {
  const { caller, definition, resultDtype, x } = call;
  // Kernels give booleans as 0 and 1, which a generic array is not to show.
  const natural = defaultDtype(definition.output, call.dtype);
  const dtype = natural === 'bool' && resultDtype === 'generic' ? 'bool' : resultDtype;
  const result = create(caller, dtype, shape, x.order);
  return { call: weighed(call), folding: withMinCount(folding, call), result };
}

/** That array once it has been filled, in the dtype that was asked for. */
export function resultOf({ call, result }: WithResult): NDArray {
  return result.dtype === call.resultDtype ? result : result.astype(call.resultDtype);
}

/** The calls with what their accessor gives in place of their inputs, so that it is called once for an element. */
export function withElements(calls: readonly BoundCall[]): BoundCall[] {
  const numeric = calls.every(({ definition }) => definition.numeric);
  const known: NDArray[] = [];
  return calls.map((call) => {
    if (!call.accessor) return call;
    const [x, ...others] = [call.x, ...call.others].map((input, i) => {
      known[i] ??= elementsOf(call, input, numeric);
      return known[i];
    });
    return { ...call, x, others, accessor: undefined };
  });
}

/** The result of each call. */
export function runTogether(calls: readonly BoundCall[]): NDArray[] {
  const foldings = calls.map((call) => (calls.length > 1 ? foldsIn(methodOf(call)) : undefined));
  const leader = calls.find((_, i) => foldings[i]);
  const targets = calls.map((call, i) => {
    const folding = foldings[i];
    if (!folding || !leader || !sameShape(call.dims, leader.dims) || lengthOf(call.shape) === 0)
      return undefined;
    return withResult(call, folding, call.shape);
  });
  const sharing = targets.filter((target) => target !== undefined);
  if (sharing.length > 0) fillByFolds(sharing);
  return calls.map((call, i) => {
    const shared = targets[i];
    return shared ? resultOf(shared) : run(call);
  });
}
