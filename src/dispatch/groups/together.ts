/** Runs several reductions on the same lanes, with one reading of the data for all that are folds. */
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf, type Shape, sameShape } from '../../core/shape.js';
import { defaultDtype } from '../options.js';
import type { Engine } from '../reduce/define.js';
import type { Call, Folding } from '../reduce/definition.js';
import { foldingOf } from '../reduce/folds/folding.js';
import { type FoldJob, fillByFolds } from '../reduce/folds/run.js';
import { methodOf, run, weighed } from '../reduce/run.js';

export interface Job {
  readonly engine: Engine;
  readonly call: Call;
}

/** The folds of a job, if they can share a pass with others. */
export function foldingOfJob({ engine, call }: Job): Folding | undefined {
  const choice = engine.pick(call.dtype);
  return choice.custom ? undefined : foldingOf(methodOf(call, choice));
}

/** The folds of a call, with a new array of `shape` for their results. */
export function foldJobOf(
  folding: Folding,
  call: Call,
  shape: Shape,
): FoldJob & { result: NDArray } {
  const { caller, definition, resultDtype, options, x } = call;
  // Kernels give booleans as 0 and 1, which a generic array is not to show.
  const natural = defaultDtype(definition.output, call.dtype);
  const dtype = natural === 'bool' && resultDtype === 'generic' ? 'bool' : resultDtype;
  const result = wrap(dtype, allocate(caller, dtype, lengthOf(shape)), shape, x.order);
  return { call: weighed(call), folding, result, minCount: options.minCount as number | undefined };
}

/** The result of a job that has been run, in the dtype that was asked for. */
export function resultOf({ call, result }: ReturnType<typeof foldJobOf>): NDArray {
  return result.dtype === call.resultDtype ? result : result.astype(call.resultDtype);
}

/** The result of each job. */
export function runTogether(jobs: readonly Job[]): NDArray[] {
  const foldings = jobs.map((job) => (jobs.length > 1 ? foldingOfJob(job) : undefined));
  const leader = jobs.find((_, i) => foldings[i])?.call;
  const foldJobs = jobs.map(({ call }, i) => {
    const folding = foldings[i];
    if (!folding || !leader || !sameShape(call.dims, leader.dims) || lengthOf(call.shape) === 0)
      return undefined;
    return foldJobOf(folding, call, call.shape);
  });
  const sharing = foldJobs.filter((job) => job !== undefined);
  if (sharing.length > 0) fillByFolds(sharing);
  return jobs.map(({ engine, call }, i) => {
    const shared = foldJobs[i];
    return shared ? resultOf(shared) : run(call, engine.pick(call.dtype));
  });
}
