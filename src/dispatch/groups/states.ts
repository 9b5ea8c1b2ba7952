/** The states of each group, for a call that is one piece of a larger one. */
import { allocate } from '../../core/memory.js';
import { wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import type { Batch } from '../../kernels/groups/sort.js';
import type { Argument } from '../argument.js';
import type { Engine } from '../reduce/define.js';
import type { Call, Folding } from '../reduce/definition.js';
import { termsOf } from '../reduce/folds/run.js';
import { weighed } from '../reduce/run.js';
import { type Arrays, Batches } from './batches.js';
import { type Grouping, groupedShape, groupStepOf } from './grouping.js';
import { goesByRows, guarded } from './route.js';
import { foldingOfJob } from './together.js';
import { walkGroups } from './walk-groups.js';

/** One column a field, one entry a lane. */
type Columns = (Float64Array | unknown[])[];

/** How states are made without groups. A `Merger` is one. */
export interface Starter {
  readonly fields: readonly string[];
  /** Whether the columns are of float64. */
  readonly numeric: boolean;
  start(call: Call): Columns;
}

function remapped(args: readonly Argument[], laneOf: (lane: number) => number): Argument[] {
  return args.map((argument) => (argument.uniform ? argument : (lane) => argument(laneOf(lane))));
}

/** The arguments of a call for the lanes of `groupedShape`: all the groups of a lane share its own. */
export function groupedArguments(call: Call, count: number): Argument[] {
  const step = groupStepOf(call);
  return remapped(call.args, (lane) => Math.floor(lane / (step * count)) * step + (lane % step));
}

function callOfBatch(call: Call, arrays: Arrays, dim: number, { count, length }: Batch): Call {
  const lanes = lengthOf(call.keptShape);
  const keptShape = [count, ...call.keptShape];
  return {
    ...call,
    ...arrays,
    accessor: undefined,
    dims: [dim],
    kept: [...arrays.x.shape.keys()].toSpliced(dim, 1),
    keptShape,
    shape: keptShape,
    laneLength: length,
    args: remapped(call.args, (lane) =>
      call.x.order === 'row-major' ? lane % lanes : Math.floor(lane / count),
    ),
  };
}

function statesByLanes(folding: Folding, call: Call, grouping: Grouping): Columns {
  const minCount = call.options.minCount as number | undefined;
  const terms = termsOf({ call: weighed(guarded(call, grouping)), folding, minCount });
  const lanes = lengthOf(groupedShape(call, grouping.count));
  const columns = terms.flatMap(({ fold }) =>
    fold.fields.map(() => allocate(call.caller, 'float64', lanes)),
  );
  const writers = columns.map((column) => writerOf(call.caller, 'float64', column));
  walkGroups(call, grouping, terms, (state, count, first, step) => {
    for (const [field, write] of writers.entries()) write(count, state[field], 0, first, step);
  });
  return columns;
}

/**
 * What `starter.start` would give if each group were a lane: the lanes are those of `groupedShape`, in the
 * order of `x`. `grouping` has the codes of this piece's positions. A position counts within its group's
 * part of the piece, so it has to be moved on by the size that the group has in earlier pieces.
 */
export function groupStates(
  engine: Engine,
  starter: Starter,
  call: Call,
  grouping: Grouping,
): Columns {
  const folding = starter.numeric ? foldingOfJob({ engine, call }) : undefined;
  if (folding && !goesByRows(call, folding, grouping))
    return statesByLanes(folding, call, grouping);
  const batches = new Batches(call, grouping, call.definition.states !== undefined);
  const arraysFor = batches.arraysOf(call);
  const dtype = starter.numeric ? 'float64' : 'generic';
  const results = batches.order.batches.map((batch) => {
    const own = callOfBatch(call, arraysFor(batch), batches.dim, batch);
    return starter
      .start(own)
      .map((column) =>
        wrap(Array.isArray(column) ? 'generic' : 'float64', column, own.shape, call.x.order),
      );
  });
  const shape = groupedShape(call, grouping.count);
  return starter.fields.map((_, field) => {
    const parts = results.map((columns) => columns[field]);
    return batches.join(call, parts[0]?.dtype ?? dtype, shape, parts).data as Columns[number];
  });
}
