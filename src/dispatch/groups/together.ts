/** Runs several reductions on the same lanes, with one reading of the data for all that are folds. */
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf, type Shape, sameShape } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { countFold } from '../../kernels/folds/count.js';
import { defaultDtype } from '../options.js';
import { selectionOf } from '../reduce/call.js';
import type { Engine } from '../reduce/define.js';
import type { Call, Folding } from '../reduce/definition.js';
import type { BoundFold } from '../reduce/folds/backend.js';
import { bindTerms, foldingOf } from '../reduce/folds/folding.js';
import { type Emit, walkBlocks } from '../reduce/folds/walk-blocks.js';
import { methodOf, run, weighed } from '../reduce/run.js';

export interface Job {
  readonly engine: Engine;
  readonly call: Call;
}

/** The folds of a job, if they can share a pass with others. */
export function foldingOfJob({ engine, call }: Job): Folding | undefined {
  const choice = engine.pick(call.dtype);
  const folding = choice.custom ? undefined : foldingOf(methodOf(call, choice));
  return folding?.terms.some(({ fold }) => fold.loadArguments) ? undefined : folding;
}

/** The folds of a call, and then the count of its elements if it has a `minCount`. */
export function termsOf(folding: Folding, given: Call): BoundFold[] {
  const call = weighed(given);
  const terms = bindTerms(folding, call);
  if (call.options.minCount) terms.push({ fold: countFold, selection: selectionOf(call) });
  return terms;
}

/**
 * A result of `shape`, and the function that finishes states of `termsOf` into it. `laneOf` turns a
 * place and a step in the result into those by which the call's arguments go.
 */
export function outletOf(
  folding: Folding,
  call: Call,
  shape: Shape,
  laneOf = (first: number, step: number): [number, number] => [first, step],
): { emit: Emit; result(): NDArray } {
  const { caller, definition, resultDtype, options, x } = call;
  // Kernels give booleans as 0 and 1, which a generic array is not to show.
  const natural = defaultDtype(definition.output, call.dtype);
  const dtype = natural === 'bool' && resultDtype === 'generic' ? 'bool' : resultDtype;
  const result = wrap(dtype, allocate(caller, dtype, lengthOf(shape)), shape, x.order);
  const write = writerOf(caller, dtype, result.data);
  const least = (options.minCount ?? 0) as number;
  const blank = definition.output === 'index' ? -1 : NaN;
  return {
    emit(state, lanes, first, step) {
      const values = folding.finish(state, lanes, ...laneOf(first, step));
      const counts = state[folding.fields.length];
      for (let i = 0; least > 0 && i < lanes; i++) if (counts[i] < least) values[i] = blank;
      write(lanes, values, 0, first, step);
    },
    result: () => (dtype === resultDtype ? result : result.astype(resultDtype)),
  };
}

/** Hands each of `emits` the columns of its own terms. */
export function dealOut(terms: readonly (readonly BoundFold[])[], emits: readonly Emit[]): Emit {
  const widths = terms.map((own) => own.reduce((sum, { fold }) => sum + fold.fields.length, 0));
  return (state, lanes, first, step) => {
    for (let i = 0, column = 0; i < emits.length; column += widths[i++])
      emits[i](state.slice(column, column + widths[i]), lanes, first, step);
  };
}

/** The result of each job. */
export function runTogether(jobs: readonly Job[]): NDArray[] {
  const foldings = jobs.map((job) => (jobs.length > 1 ? foldingOfJob(job) : undefined));
  const leader = jobs.find((_, i) => foldings[i])?.call;
  const outlets = jobs.map(({ call }, i) => {
    const folding = foldings[i];
    if (!folding || !leader || !sameShape(call.dims, leader.dims) || lengthOf(call.shape) === 0)
      return undefined;
    return { terms: termsOf(folding, call), ...outletOf(folding, call, call.shape) };
  });
  const sharing = outlets.filter((outlet) => outlet !== undefined);
  if (leader && sharing.length > 0) {
    const terms = sharing.map((outlet) => outlet.terms);
    walkBlocks(
      leader,
      terms.flat(),
      dealOut(
        terms,
        sharing.map(({ emit }) => emit),
      ),
    );
  }
  return jobs.map(
    ({ engine, call }, i) => outlets[i]?.result() ?? run(call, engine.pick(call.dtype)),
  );
}
