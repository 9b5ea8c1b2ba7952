/** The states of each group, for a call that is one piece of a larger one. */
import { wrap } from '../../core/ndarray.js';
import { lengthOf } from '../../core/shape.js';
import type { SizeClass } from '../../kernels/groups/sort.js';
import { type Columns, mergerOf } from '../pieces/merger.js';
import type { Engine } from '../reduce/define.js';
import type { Call } from '../reduce/definition.js';
import { foldGroupsToStates } from './folds.js';
import { type Grouping, groupedShape, remapped } from './grouping.js';
import { type Arrays, SortedGroups } from './sorted.js';
import { foldingOfCall } from './together.js';

function callOfClass(call: Call, arrays: Arrays, dim: number, { count, length }: SizeClass): Call {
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

/**
 * What the `start` of its merger would give if each group were a lane: the lanes are those of `groupedShape`, in the
 * order of `x`. `grouping` has the codes of this piece's positions. A position counts within its group's
 * part of the piece, so it has to be moved on by the size that the group has in earlier pieces.
 */
export function groupStates(engine: Engine, call: Call, grouping: Grouping): Columns {
  const merger = mergerOf(engine, call);
  const folding = merger.numeric ? foldingOfCall({ ...call, engine }) : undefined;
  if (folding) return foldGroupsToStates(call, folding, grouping);
  const sorted = new SortedGroups(call, grouping, call.definition.states === undefined);
  const arraysFor = sorted.arraysOf(call);
  const dtype = merger.numeric ? 'float64' : 'generic';
  const results = sorted.order.classes.map((sizeClass) => {
    const own = callOfClass(call, arraysFor(sizeClass), sorted.dim, sizeClass);
    return merger
      .start(own)
      .map((column) =>
        wrap(Array.isArray(column) ? 'generic' : 'float64', column, own.shape, call.x.order),
      );
  });
  const shape = groupedShape(call, grouping.count);
  return merger.fields.map((_, field) => {
    const parts = results.map((columns) => columns[field]);
    return sorted.join(call, parts[0]?.dtype ?? dtype, shape, parts).data as Columns[number];
  });
}
