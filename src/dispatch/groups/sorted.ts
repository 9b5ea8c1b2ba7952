/** Makes groups into ordinary lanes: their elements are sorted, and the groups of one size are one call. */
import { addresser, axesOf, distanceTo, gapOf, mergeAxes } from '../../core/axes.js';
import { copyInto } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import {
  apply,
  type Column,
  constantOf,
  type Expression,
  isColumn,
  type Leaf,
  leafOf,
  substituter,
} from '../../core/lazy/expression.js';
import { type Source, sourceOf, whileReading } from '../../core/lazy/source.js';
import { create, NDArray } from '../../core/ndarray.js';
import { withoutRepeats } from '../../core/overlap.js';
import { contiguousStrides, lengthOf, reach, type Shape } from '../../core/shape.js';
import { broadcast, pick } from '../../core/views.js';
import { notEqual } from '../../kernels/elements/comparison.js';
import { runSort } from '../../kernels/engine/groups.js';
import type { SizeClass } from '../../kernels/groups/sort.js';
import { allocateUncleared } from '../destination.js';
import { lazyOf } from '../elements/evaluate.js';
import { takeSlices } from '../elements/take.js';
import { elementsOf } from '../read/generic-copy.js';
import { expressionOf, type Input, viewOf } from '../read/input.js';
import type { Call } from '../reduce/definition.js';
import { readingInOrder } from './codes.js';
import { type Grouping, groupedDims, groupedShape, withinGroups } from './grouping.js';

/** The arrays of a call. */
export type Arrays = Pick<Call, 'x' | 'others' | 'mask' | 'weights'>;

/** A list with an entry for each dimension, once `value` has taken the place of those that the labels cover. */
function collapsed(call: Call, list: Shape, value: number): number[] {
  const [dims, place] = groupedDims(call);
  return list.filter((_, dim) => !dims.includes(dim)).toSpliced(place, 0, value);
}

/** What `takeSlices` would copy, as a view that finds each element when it is read. */
function gatheredView(from: Leaf, dim: number, indices: ArrayLike<number>): Leaf {
  const shape = from.shape.with(dim, indices.length);
  const strides = contiguousStrides(shape);
  const startOf = addresser({ shape, strides: from.strides.with(dim, 0), offset: from.offset });
  const copy: Column['copy'] = (start, count, to, at) => {
    for (let i = 0; i < count; i++) {
      const index = indices[Math.floor((start + i) / strides[dim]) % indices.length];
      const address = startOf(start + i) + index * from.strides[dim];
      if (isColumn(from.data)) from.data.copy(address, 1, to, at + i);
      else to[at + i] = from.data[address];
    }
  };
  return { ...from, data: { length: lengthOf(shape), copy }, shape, strides, offset: 0 };
}

/** Some positions of each lane of one array. What was broadcast stays so. */
function gathered(call: Call, leaf: Leaf, positions: Int32Array, asView: boolean): Leaf {
  const { caller, x } = call;
  const [dims, place] = groupedDims(call);
  const { shape, strides, offset } = withoutRepeats(broadcast(caller, 'x', leaf, x.shape));
  const along = (size: number, stride: number, first: number): Leaf => ({
    ...leaf,
    shape: collapsed(call, shape, size),
    strides: collapsed(call, strides, stride),
    offset: first,
  });
  const axes = mergeAxes(axesOf(x.shape, [strides], dims));
  if (axes.every((axis) => axis.strides[0] === 0)) return along(1, 0, offset);

  let from = along(axes[0].size, axes[0].strides[0], offset);
  let indices: Int32Array | Float64Array = positions;
  if (axes.length > 1) {
    // No one stride steps through such a lane, so its elements are taken by their addresses.
    const [lowest, highest] = [-1, 1].map((side) =>
      reach(pick({ shape, strides, offset }, dims), side),
    );
    from = along(highest - lowest + 1, 1, lowest);
    indices = Float64Array.from(positions, (at) => offset - lowest + distanceTo(axes, 0, at));
  }
  if (asView) return gatheredView(from, place, indices);
  const all = axesOf(x.shape, [strides], x.shape.keys());
  const order = gapOf(all[0]) < gapOf(all[all.length - 1]) ? 'column-major' : 'row-major';
  return leafOf(takeSlices(caller, { ...from, order }, place, indices));
}

/** Whether reading an input as numbers could meet an element that is refused. */
function mayHoldOthers(input: Input): boolean {
  if (input.dtype !== 'generic') return false;
  const isNumeric = (item: unknown): boolean => typeof item === 'number' || item === null;
  return !(input instanceof NDArray && (input.data as unknown[]).every(isNumeric));
}

/** Any byte but 0 is true. A user's kernel sees the bytes of a sorted copy, and those are 0 and 1. */
function withPlainTruths(values: Expression): Expression {
  return values.dtype === 'bool' ? apply(notEqual, [values, constantOf(0)], 'bool') : values;
}

/**
 * Holds at most one sorted copy that no one else has seen. Taking it over saves the page faults of
 * a new one. A `WeakRef` keeps its target until the script yields, so one to each copy would keep them all.
 */
let pool: WeakRef<NDArray[]> | undefined;

/** The sorted copy that some calls share. They have the same dimensions. */
export class SortedGroups {
  /** The dimension of a size class's arrays that runs along a group. Their first runs over the groups. */
  readonly dim: number;
  readonly #call: Call;
  readonly #grouping: Grouping;
  /** The calls read each element once, so `generic` ones, which would fill the heap, need not be copied. */
  readonly #streams: boolean;
  #copy: NDArray | undefined;
  readonly #known = new Map<Input, Input>();

  constructor(calls: readonly Call[], grouping: Grouping) {
    this.dim = groupedDims(calls[0])[1] + 1;
    this.#call = calls[0];
    this.#grouping = grouping;
    this.#streams = calls.every(({ definition }) => definition.mergeable);
  }

  /** Makes the function that gives the arrays of a call for a size class. They need no accessor. */
  arraysOf(call: Call): (sizeClass: SizeClass) => Arrays {
    const { accessor, definition } = call;
    const [x, ...others] = [call.x, ...call.others].map((input) =>
      accessor || (definition.numeric && mayHoldOthers(input))
        ? this.#sorted(elementsOf(withinGroups(call, this.#grouping), input, definition.numeric))
        : this.#sorted(input, withPlainTruths(expressionOf(input))),
    );
    const [mask, weights] = [call.mask, call.weights].map((input) => input && this.#sorted(input));
    return (sizeClass) => ({
      x: this.#partOf(x, sizeClass),
      others: others.map((other) => this.#partOf(other, sizeClass)),
      mask: mask && this.#partOf(mask, sizeClass),
      weights: weights && this.#partOf(weights, sizeClass),
    });
  }

  /** Joins what each size class gave for a call, with the groups in the order of their codes. */
  join(call: Call, dtype: DType, parts: readonly NDArray[]): NDArray {
    const { caller, x } = call;
    const { classes, places } = this.#grouping.order;
    const shape = groupedShape(call, places.length);
    const leading = call.definition.several ? 1 : 0;
    const dim = leading + this.dim - 1;
    const all = create(caller, dtype, shape, x.order);
    const order = [...shape.keys()].toSpliced(leading, 1).toSpliced(dim, 0, leading);
    for (const [i, part] of parts.entries()) {
      const { place, count } = classes[i];
      const stretch = all.slice(...Array(dim).fill(null), [place, place + count]);
      copyInto(caller, part.transpose(order), stretch);
    }
    return classes.length > 1 ? takeSlices(caller, all, dim, places) : all;
  }

  /** Lets a later call use the memory. */
  release(): void {
    const spare = pool?.deref() ?? [];
    if (this.#copy) spare[0] = this.#copy;
    pool = new WeakRef(spare);
  }

  #sorted(input: Input, values = expressionOf(input)): Input {
    const source = sourceOf(this.#call.caller, this.#call.x.shape, [values]);
    const sorted =
      this.#known.get(input) ??
      whileReading(source, () => this.#sortLane(source) ?? this.#gather(values));
    this.#known.set(input, sorted);
    return sorted;
  }

  /** An engine reads a single lane once, in order, which is much faster than gathering each group. */
  #sortLane(source: Source): NDArray | undefined {
    const { caller, x, keptShape } = this.#call;
    const { stored, order } = this.#grouping;
    const reading = lengthOf(keptShape) === 1 && order.length > 1 && readingInOrder(source);
    if (!reading) return undefined;
    const shape = collapsed(this.#call, x.shape, order.length);
    const [{ dtype }] = source.roots;
    const old = pool?.deref()?.pop();
    const fits = old?.dtype === dtype && old.length === order.length;
    const copy = create(caller, dtype, shape, x.order, fits ? () => old.data : allocateUncleared);
    this.#copy = copy;
    return runSort(reading, stored, order.starts, copy) ? copy : undefined;
  }

  /** The operands of a lazy array are gathered first, so nothing is computed, or refused, outside the groups. */
  #gather(values: Expression): Input {
    const { caller, x } = this.#call;
    const { positions } = this.#grouping;
    const sorted = substituter((end) =>
      end.kind === 'leaf'
        ? gathered(this.#call, end, positions, this.#streams && end.dtype === 'generic')
        : end,
    )(values);
    const shape = collapsed(this.#call, x.shape, positions.length);
    if (sorted.kind !== 'leaf' || isColumn(sorted.data)) {
      const lazy = lazyOf(sorted, shape, x.order);
      return this.#streams ? lazy : lazy.evaluate(caller);
    }
    const { strides, offset } = broadcast(caller, 'x', sorted, shape);
    return new NDArray(sorted.dtype, sorted.data, shape, strides, offset, x.order);
  }

  /** The groups go along a new first dimension, so that arguments still broadcast to the lanes. */
  #partOf(sorted: Input, { start, count, length }: SizeClass): Input {
    const dim = this.dim - 1;
    return viewOf(sorted, sorted.shape, ({ shape, strides, offset }) => ({
      shape: [count, ...shape.with(dim, length)],
      strides: [length * strides[dim], ...strides],
      offset: length > 0 ? offset + start * strides[dim] : offset,
    }));
  }
}
