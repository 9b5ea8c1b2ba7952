/** Runs checked calls by groups. */
import { cast } from '../../core/cast.js';
import type { NDArray } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import { expressionsOf } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import { selectionOf } from '../reduce/call.js';
import type { Call, Folding } from '../reduce/definition.js';
import { foldingOf } from '../reduce/folds/folding.js';
import { emitterOf, termsOf } from '../reduce/folds/run.js';
import { methodOf } from '../reduce/run.js';
import { Batches } from './batches.js';
import { withElements } from './elements.js';
import { type Grouping, groupedShape, groupStepOf, withinGroups } from './grouping.js';
import { goesByRows, guarded } from './route.js';
import type { Task } from './tasks.js';
import { foldingOfJob, foldJobOf, resultOf, runTogether } from './together.js';
import { walkGroups } from './walk-groups.js';

function wantsAbsolute({ definition }: Call, absolute: boolean): boolean {
  return absolute && definition.output === 'index';
}

/** The folds of a task, if it is to go a lane at a time. */
function foldingByLanes(task: Task, grouping: Grouping, absolute: boolean): Folding | undefined {
  // A formula computes with positions within the group, so only its result can be made absolute.
  if (task.call.definition.formula && wantsAbsolute(task.call, absolute)) return undefined;
  const folding = foldingOfJob(task);
  return folding && !goesByRows(task.call, folding, grouping) ? folding : undefined;
}

function runByLanes(
  tasks: readonly Task[],
  foldings: readonly Folding[],
  grouping: Grouping,
  absolute: boolean,
): NDArray[] {
  const { count } = grouping;
  const [{ call: first }] = tasks;
  const step = groupStepOf(first);
  // All the groups of a lane have its arguments.
  const laneOf = (place: number): [number, number] => [
    Math.floor(place / (step * count)) * step + (place % step),
    0,
  ];
  const jobs = tasks.map(({ call }, i) =>
    foldJobOf(foldings[i], guarded(call, grouping), groupedShape(call, count)),
  );
  const terms = jobs.flatMap((job) =>
    termsOf(job).map((term) => ({ ...term, absolute: wantsAbsolute(job.call, absolute) })),
  );
  walkGroups(first, grouping, terms, emitterOf(jobs, laneOf));
  return jobs.map(resultOf);
}

/** Whether a task reads each element once, so that a sorted copy would gain it nothing. */
function streams({ engine, call }: Task): boolean {
  const choice = engine.pick(call.dtype);
  if (choice.custom) return false;
  const method = methodOf(call, choice);
  return foldingOf(method) !== undefined || (method as Reducer).pieces !== undefined;
}

function makeAbsolute(
  { dtype, data }: NDArray,
  caller: string,
  to: (lane: number, position: number) => number,
): void {
  for (let lane = 0; lane < data.length; lane++) {
    const position = Number(data[lane]);
    if (position >= 0) (data as unknown[])[lane] = cast(caller, to(lane, position), dtype);
  }
}

function runInBatches(tasks: readonly Task[], grouping: Grouping, absolute: boolean): NDArray[] {
  const [{ call: first }] = tasks;
  const batches = new Batches(first, grouping, !tasks.every(streams));
  const arrays = tasks.map(({ call }) => batches.arraysOf(call));
  const list = lengthOf(first.keptShape) > 0 ? batches.order.batches : [];
  const results = list.map((batch) =>
    runTogether(
      tasks.map(({ engine, call, recall }, i) => {
        const { x, others, mask, weights } = arrays[i](batch);
        const { dims: _dims, accessor: _accessor, ...options } = call.options;
        const own = { ...options, dim: batches.dim, where: mask, weights };
        return { engine, call: { ...recall([x, ...others], own), resultDtype: call.resultDtype } };
      }),
    ),
  );
  batches.release();
  return tasks.map(({ call }, i) => {
    const parts = results.map((all) => all[i]);
    if (wantsAbsolute(call, absolute))
      for (const [k, part] of parts.entries())
        makeAbsolute(part, call.caller, batches.absoluteIn(call, list[k]));
    const leading = call.shape.slice(0, call.shape.length - call.keptShape.length);
    const shape = [...leading, ...groupedShape(call, grouping.count)];
    return batches.join(call, call.resultDtype, shape, parts, leading.length);
  });
}

/** 64-bit integers with a null that counts are read as floats where there is one lane, which is then NaN. Other groups would be rounded. */
function unrounded({ call, x }: Task): Call {
  const isRounded = x.dtype === 'generic' && call.x.dtype === 'float64';
  if (!isRounded || call.definition.output === 'float') return call;
  return { ...call, x, dtype: call.others.length > 0 ? call.dtype : x.dtype };
}

/** The result of each task, whose reduced dimensions the groups cover. With `absolute`, positions count in the lane. */
export function runGroups(
  given: readonly Task[],
  grouping: Grouping,
  absolute: boolean,
): NDArray[] {
  const [{ call: first }] = given;
  let calls = given.map(unrounded);
  if (first.accessor && calls.length > 1)
    calls = withElements(calls.map((call) => withinGroups(call, grouping)));
  const tasks = given.map((task, i) => ({ ...task, call: calls[i] }));
  const foldings = tasks.map((task) => foldingByLanes(task, grouping, absolute));
  const byLanes = tasks.filter((_, i) => foldings[i]);
  const inBatches = tasks.filter((_, i) => !foldings[i]);
  const folded =
    byLanes.length > 0
      ? runByLanes(
          byLanes,
          foldings.filter((own) => own !== undefined),
          grouping,
          absolute,
        )
      : [];
  // A view that gathers hides the buffers behind it, so they are watched from here.
  const source = sourceOf(
    first.caller,
    first.x.shape,
    inBatches.flatMap(({ call }) => expressionsOf(selectionOf(call))),
  );
  const batched =
    inBatches.length > 0
      ? whileReading(source, () => runInBatches(inBatches, grouping, absolute))
      : [];
  return foldings.map((folding) => (folding ? folded : batched).shift() as NDArray);
}
