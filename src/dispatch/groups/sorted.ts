/** Makes groups into ordinary lanes: their elements are sorted, and the groups of one size are one call. */

import { copyInto } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { apply, constantOf } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf, type Shape } from '../../core/shape.js';
import { notEqual } from '../../kernels/elements/comparison.js';
import { runSort } from '../../kernels/engine/groups.js';
import {
  type GroupOrder,
  orderGroups,
  type SizeClass,
  sizesOf,
  sortPositions,
} from '../../kernels/groups/sort.js';
import { allocateUncleared } from '../destination.js';
import { lazyOf } from '../elements/evaluate.js';
import { elementsOf } from '../read/generic-copy.js';
import { expressionOf, type Input, viewOf } from '../read/input.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { mayHoldOthers } from './elements.js';
import { gatheredCopy, gatheredView } from './gather.js';
import { type Grouping, groupedDims, groupedShape, withinGroups } from './grouping.js';
import { readingInOrder } from './reading.js';

/** The arrays of a call. */
export type Arrays = Pick<Call, 'x' | 'others' | 'mask' | 'weights'>;

/** Any byte but 0 is true. A user's kernel sees the bytes of a sorted copy, and those are 0 and 1. */
function withPlainTruths(input: Input): Input {
  if (input.dtype !== 'bool') return input;
  const truths = apply(notEqual, [expressionOf(input), constantOf(0)], 'bool');
  return lazyOf(truths, input.shape, input.order);
}

export class SortedGroups {
  readonly order: GroupOrder;
  /** The dimension of a size class's arrays that runs along a group. Their first runs over the groups. */
  readonly dim: number;
  readonly #grouping: Grouping;
  #positions: Int32Array | undefined;
  readonly #copies: boolean;
  readonly #known = new Map<Input, Input>();

  /**
   * For calls with the dimensions of `call`, which share a sorted copy. If they all `stream`, only stored
   * numbers are copied, which an engine can then read, and other inputs are gathered as they are read.
   */
  constructor(call: Call, grouping: Grouping, stream: boolean) {
    this.order = orderGroups(sizesOf(call.caller, grouping.uncoded ?? grouping));
    this.dim = groupedDims(call)[1] + 1;
    this.#grouping = grouping;
    this.#copies = !stream || (call.x instanceof NDArray && call.x.dtype !== 'generic');
  }

  #sortedPositions(): Int32Array {
    this.#positions ??= sortPositions(this.#grouping.codes, this.order);
    return this.#positions;
  }

  /** An engine reads a single lane once, in order, which is much faster than gathering each group. */
  #sortedLane(call: Call, input: Input): NDArray | undefined {
    const { caller, x, keptShape } = call;
    const { length } = this.order;
    if (lengthOf(keptShape) !== 1 || length < 2) return undefined;
    const values = expressionOf(input);
    const fast = readingInOrder(sourceOf(caller, x.shape, [values]), values);
    if (!fast) return undefined;
    const data = allocateUncleared(caller, input.dtype, length);
    const copy = wrap(input.dtype, data, groupedShape(call, length), input.order);
    const codes = this.#grouping.uncoded ?? this.#grouping;
    return runSort(fast, values, codes, this.order, copy) ? copy : undefined;
  }

  #sorted(call: Call, input: Input, copies: boolean): Input {
    const { caller, x } = call;
    const lane = copies && this.#sortedLane(call, input);
    if (lane) return lane;
    const gathering = { caller, dims: groupedDims(call)[0], positions: this.#sortedPositions() };
    return (copies ? gatheredCopy : gatheredView)(input, x.shape, gathering);
  }

  /** Makes the function that gives the arrays of a call for a size class. They need no accessor. */
  arraysOf(call: Call): (sizeClass: SizeClass) => Arrays {
    const { caller, x, accessor, definition } = call;
    const sort = (input: Input, copies: boolean, read = input): Input => {
      const source = sourceOf(caller, x.shape, [expressionOf(input)]);
      const sorted =
        this.#known.get(input) ?? whileReading(source, () => this.#sorted(call, read, copies));
      this.#known.set(input, sorted);
      return sorted;
    };
    const [first, ...others] = [x, ...call.others].map((input) => {
      if (!accessor && !(definition.numeric && mayHoldOthers(input)))
        return sort(input, this.#copies, withPlainTruths(input));
      return sort(elementsOf(withinGroups(call, this.#grouping), input, definition.numeric), true);
    });
    const [mask, weights] = [call.mask, call.weights].map((own) => own && sort(own, this.#copies));
    return (sizeClass) => ({
      x: this.#partOf(first, sizeClass),
      others: others.map((other) => this.#partOf(other, sizeClass)),
      mask: mask && this.#partOf(mask, sizeClass),
      weights: weights && this.#partOf(weights, sizeClass),
    });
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

  /** Makes the function that turns a position within a lane of a size class into one in the lane of the whole call. */
  absoluteIn(
    call: Call,
    { start, count, length }: SizeClass,
  ): (lane: number, position: number) => number {
    const lanes = lengthOf(call.keptShape);
    const groupOf = (lane: number): number =>
      call.x.order === 'row-major' ? Math.floor(lane / lanes) : lane % count;
    return (lane, position) => this.#sortedPositions()[start + groupOf(lane) * length + position];
  }

  /**
   * Joins what each size class gave into one array of `shape`, with the groups in the order of their codes.
   * `leading` dimensions of the results come before those of the lanes.
   */
  join(call: Call, dtype: DType, shape: Shape, parts: readonly NDArray[], leading = 0): NDArray {
    const { caller, x } = call;
    const { classes, places } = this.order;
    const dim = leading + this.dim - 1;
    const all = wrap(dtype, allocate(caller, dtype, lengthOf(shape)), shape, x.order);
    const order = [...shape.keys()].toSpliced(leading, 1).toSpliced(dim, 0, leading);
    for (const [i, part] of parts.entries()) {
      const { place, count } = classes[i];
      const stretch = all.slice(...Array(dim).fill(null), [place, place + count]);
      copyInto(caller, part.transpose(order), stretch);
    }
    if (all.length === 0 || places.every((place, code) => place === code)) return all;
    return gatheredCopy(all, shape, { caller, dims: [dim], positions: places });
  }
}
