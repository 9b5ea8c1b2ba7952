/** Runs folds by group: on a compiled engine where one takes them, and else on the plain kernels. */

import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { LEAST_FOR_ENGINE, type Output } from '../../kernels/engine/plans.js';
import { isGuarded } from '../read/selection.js';
import { selectionOf } from '../reduce/call.js';
import type { Call, Folding } from '../reduce/definition.js';
import type { ExactMethod } from '../reduce/folds/exact.js';
import { fastTermOf } from '../reduce/folds/fast.js';
import { emitterOf, fillFast, termsOf } from '../reduce/folds/run.js';
import { countFields } from '../reduce/folds/terms.js';
import { methodOf, weighed } from '../reduce/run.js';
import type { BoundCall } from './calls.js';
import { type FastGroupTerm, foldGroupsFast } from './fast-folds.js';
import { type Grouping, groupedArguments, groupedShape, withinGroups } from './grouping.js';
import { foldGroupsPlain, type GroupTerm } from './plain-folds.js';
import { foldingOfCall, resultOf, withResult } from './together.js';

/** Folds read the positions that are in no group too, so those are masked if something there could be refused. */
function guarded(call: Call, grouping: Grouping): Call {
  const isRisky = call.weights !== undefined || selectionOf(call).values.some(isGuarded);
  return isRisky ? withinGroups(call, grouping) : call;
}

function fastTermsOf({ x }: Call, terms: readonly GroupTerm[]): FastGroupTerm[] | undefined {
  if (x.length < LEAST_FOR_ENGINE) return undefined;
  const fastTerms: FastGroupTerm[] = [];
  for (const { fold, selection, absolute } of terms) {
    if (!fold.fast) return undefined;
    // A product is one value to sort, where its factors would be two.
    const { reads, ...ofNumbers } = fold.fast;
    const fast = reads === 'nothing' ? fold.fast : ofNumbers;
    fastTerms.push({ ...fastTermOf(fast, selection), absolute });
  }
  return fastTerms;
}

export function wantsAbsolute({ definition }: Call, absolute: boolean): boolean {
  return absolute && definition.output === 'index';
}

/** The folds of a call, if it has any, for the lanes of `groupedShape`. */
export function groupedFolding(call: BoundCall, count: number): Folding | undefined {
  const folding = foldingOfCall(call);
  if (!folding?.combine) return folding;
  return foldingOfCall({ ...call, args: groupedArguments(call, count) });
}

/** The results of calls that each have a folding, from one reading of the data. */
export function foldGroups(
  calls: readonly (readonly [BoundCall, Folding])[],
  grouping: Grouping,
  absolute: boolean,
): NDArray[] {
  const [[first]] = calls;
  const targets = calls.map(([call, folding]) =>
    withResult(guarded(call, grouping), folding, groupedShape(call, grouping.count)),
  );
  const terms = targets.flatMap((target) =>
    termsOf(target).map((term) => ({ ...term, absolute: wantsAbsolute(target.call, absolute) })),
  );
  const fast = fastTermsOf(first, terms);
  if (!(fast && fillFast(targets, (outputs) => foldGroupsFast(first, grouping, fast, outputs))))
    foldGroupsPlain(first, grouping, terms, emitterOf(targets));
  return targets.map(resultOf);
}

/** The result of an exact reduction of 64-bit integers, if an engine gives it. Its plain twin is no fold. */
export function foldGroupsExactly(
  call: BoundCall,
  grouping: Grouping,
  absolute: boolean,
): NDArray | undefined {
  const { caller, x, resultDtype, options } = call;
  const { termOf } = methodOf(call, call.engine.pick(call.dtype)) as Partial<ExactMethod>;
  if (!termOf || options.minCount || resultDtype === 'generic') return undefined;
  const shape = groupedShape(call, grouping.count);
  const data = allocate(caller, resultDtype, lengthOf(shape));
  const result = wrap(resultDtype, data, shape, x.order);
  const term = termOf(weighed(guarded(call, grouping)));
  const terms = [{ ...term, absolute: wantsAbsolute(call, absolute) }];
  return foldGroupsFast(call, grouping, terms, [result]) ? result : undefined;
}

/** A column for each field of the folds' states, with an entry for each lane of `groupedShape`. */
export function foldGroupsToStates(
  call: Call,
  folding: Folding,
  grouping: Grouping,
): Float64Array[] {
  const minCount = call.options.minCount as number | undefined;
  const terms = termsOf({ call: weighed(guarded(call, grouping)), folding, minCount });
  const lanes = lengthOf(groupedShape(call, grouping.count));
  const columns = Array.from({ length: countFields(terms) }, () =>
    allocate(call.caller, 'float64', lanes),
  );
  const fast = fastTermsOf(call, terms);
  const outputs = columns.map((data): Output => ({ dtype: 'float64', data }));
  if (fast && foldGroupsFast(call, grouping, fast, outputs, true)) return columns;
  const writers = columns.map((column) => writerOf(call.caller, 'float64', column));
  foldGroupsPlain(call, grouping, terms, (state, count, first, step) => {
    for (const [field, write] of writers.entries()) write(count, state[field], 0, first, step);
  });
  return columns;
}
