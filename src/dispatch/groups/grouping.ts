/** What the drivers know of groups, and where the groups go in the result of a call. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { showShape } from '../../core/errors.js';
import { apply, constantOf } from '../../core/lazy/expression.js';
import { lengthOf, type Shape, sameShape } from '../../core/shape.js';
import { greaterEqual } from '../../kernels/elements/comparison.js';
import { type Codes, runCount } from '../../kernels/engine/groups.js';
import { type GroupOrder, orderGroups, sizesOf, sortPositions } from '../../kernels/groups/sort.js';
import { type Argument, perPosition } from '../argument.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf } from '../read/input.js';
import { both } from '../read/selection.js';
import type { Call } from '../reduce/definition.js';

/** The groups of a lane's positions, in row-major order. What follows from them is made when it is first asked for. */
export class Grouping {
  /** What an engine reads. */
  readonly stored: Codes;
  /** How many groups there are. Some may have no positions. */
  readonly count: number;
  /** No code is -1. */
  readonly complete: boolean;
  #codes: Int32Array | undefined;
  #order: GroupOrder | undefined;
  #positions: Int32Array | undefined;
  #ranks: Int32Array | undefined;
  /** For each code plus 1, its local code plus 1. It is all zeros between calls of `localize`. */
  #local: Int32Array | undefined;

  constructor(stored: Codes, complete: boolean) {
    this.stored = stored;
    this.count = stored.count;
    this.complete = complete;
  }

  /** The group of each position, or -1 for none. */
  get codes(): Int32Array {
    const { codes, table } = this.stored;
    this.#codes ??= table ? codes.map((label) => table[label]) : codes;
    return this.#codes;
  }

  /** How many positions each group has. */
  countSizes(): Int32Array {
    return runCount('groups', this.stored) ?? sizesOf(this.codes, this.count);
  }

  get order(): GroupOrder {
    this.#order ??= orderGroups(this.countSizes());
    return this.#order;
  }

  /** The positions that are in a group, in that order. */
  get positions(): Int32Array {
    this.#positions ??= sortPositions(this.codes, this.order.starts, this.order.length);
    return this.#positions;
  }

  /** The position of a group's member with that rank. */
  positionOf(group: number, rank: number): number {
    return this.positions[this.order.starts[group] + rank];
  }

  /** How many members of its group come before a position. */
  rankOf(position: number): number {
    if (!this.#ranks) {
      const seen = new Int32Array(this.count + 1);
      this.#ranks = this.codes.map((code) => seen[code + 1]++);
    }
    return this.#ranks[position];
  }

  /**
   * Some of the codes, numbered afresh from 0, and the groups that those stand for, ascending. It takes
   * time for the codes that are given, however many groups there are in all.
   */
  localize(given: Int32Array): [local: Grouping, present: Float64Array] {
    this.#local ??= new Int32Array(this.count + 1);
    const table = this.#local;
    const found: number[] = [];
    for (let i = 0; i < given.length; i++)
      if (given[i] >= 0 && table[given[i] + 1] === 0) table[given[i] + 1] = found.push(given[i]);
    const present = Float64Array.from(found).sort();
    for (let local = 0; local < present.length; local++) table[present[local] + 1] = local + 1;
    const codes = new Int32Array(given.length);
    for (let i = 0; i < given.length; i++) codes[i] = table[given[i] + 1] - 1;
    for (const code of found) table[code + 1] = 0;
    return [new Grouping({ codes, count: present.length }, this.complete), present];
  }
}

/** Throws unless labels of `shape` cover the dimensions `dims` of `x`. */
export function checkCovers(
  caller: string,
  shape: Shape,
  x: { readonly shape: Shape },
  dims: readonly number[],
): void {
  const covered = dims.map((dim) => x.shape[dim]);
  if (sameShape(shape, covered)) return;
  const which = dims.length === 1 ? `dimension ${dims[0]}` : `dimensions ${showShape(dims)}`;
  throw new RangeError(
    `${caller}: labels must be of shape ${showShape(covered)}, one for each position of ${which}; got shape ${showShape(shape)}`,
  );
}

/** The dimensions that the labels cover, ascending, and the place that the groups take among the kept ones. */
export function groupedDims({ dims }: Call): [dims: number[], place: number] {
  const ascending = dims.toSorted((a, b) => a - b);
  return [ascending, ascending[0] ?? 0];
}

/** The shape of a grouped call's result: the groups go among its kept dimensions, which come last. */
export function groupedShape(call: Call, count: number): number[] {
  const leading = call.definition.several ? [call.shape[0]] : [];
  return [...leading, ...call.keptShape.toSpliced(groupedDims(call)[1], 0, count)];
}

/** In a result of that shape, the step from one group to the next. */
export function groupStepOf(call: Call): number {
  const [, place] = groupedDims(call);
  const { keptShape, x } = call;
  return lengthOf(x.order === 'row-major' ? keptShape.slice(place) : keptShape.slice(0, place));
}

/** The call with the positions that are in no group masked, so that nothing there is looked at or refused. */
export function withinGroups<C extends Call>(call: C, grouping: Grouping): C {
  if (grouping.complete) return call;
  const { x, mask } = call;
  const codes = perPosition(call, 'int32', grouping.codes);
  const isGrouped = apply(greaterEqual, [codes, constantOf(0)], 'bool');
  return { ...call, mask: lazyOf(both(mask && expressionOf(mask), isGrouped), x.shape, x.order) };
}

export function remapped(args: readonly Argument[], laneOf: (lane: number) => number): Argument[] {
  return args.map((argument) => (argument.uniform ? argument : (lane) => argument(laneOf(lane))));
}

/** The arguments of a call for the lanes of `groupedShape`: all the groups of a lane share its own. */
export function groupedArguments(call: Call, count: number): Argument[] {
  const step = groupStepOf(call);
  return remapped(call.args, (lane) => Math.floor(lane / (step * count)) * step + (lane % step));
}

/** Where the results are positions within their groups, makes them positions in the lane. */
export function makeAbsolute(call: Call, grouping: Grouping, { dtype, data }: View): void {
  if (call.definition.output !== 'index') return;
  const step = groupStepOf(call);
  for (let lane = 0; lane < data.length; lane++) {
    const [group, rank] = [Math.floor(lane / step) % grouping.count, Number(data[lane])];
    if (rank >= 0) data[lane] = cast(call.caller, grouping.positionOf(group, rank), dtype);
  }
}
