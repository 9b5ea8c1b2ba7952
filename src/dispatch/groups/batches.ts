/** Makes groups into ordinary lanes: their positions are sorted, and those of one size are one call. */
import { copyInto } from '../../core/copy.js';
import { type DType, holdsNumbers, type NumberArray } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { lengthOf, type Shape } from '../../core/shape.js';
import {
  type Batch,
  type GroupOrder,
  orderGroups,
  sortPositions,
} from '../../kernels/groups/sort.js';
import { elementsOf } from '../read/generic-copy.js';
import { expressionOf, type Input, viewOf } from '../read/input.js';
import { sourceOf, whileReading } from '../read/source.js';
import type { Call } from '../reduce/definition.js';
import { mayHoldOthers } from './elements.js';
import { type Grouping, groupedDims, groupedShape, withinGroups } from './grouping.js';
import { sortedLane } from './sorted-lane.js';
import { giveBack } from './spares.js';
import { takenCopy, takenView } from './taken.js';

/** The arrays of a call. */
export type Arrays = Pick<Call, 'x' | 'others' | 'mask' | 'weights'>;

export class Batches {
  readonly order: GroupOrder;
  /** The dimension of a batch's arrays that runs along a group. Their first runs over the groups. */
  readonly dim: number;
  readonly #grouping: Grouping;
  #positions: Int32Array | undefined;
  readonly #copies: boolean;
  readonly #lent: [DType, NumberArray][] = [];
  readonly #known = new Map<Input, Input>();

  /** For calls with the dimensions of `call`. With `copies` they share a sorted copy, and else gather as they read. */
  constructor(call: Call, grouping: Grouping, copies: boolean) {
    this.order = orderGroups(grouping.codes, grouping.count);
    this.dim = groupedDims(call)[1] + 1;
    this.#grouping = grouping;
    this.#copies = copies;
  }

  /** Says that the arrays of the batches will not be read again. */
  release(): void {
    for (const [dtype, data] of this.#lent.splice(0)) giveBack(dtype, data);
  }

  #sortedPositions(): Int32Array {
    this.#positions ??= sortPositions(this.#grouping.codes, this.order);
    return this.#positions;
  }

  #sorted(call: Call, input: Input, copies: boolean): Input {
    const { caller, x } = call;
    const { codes } = this.#grouping;
    const { starts, length } = this.order;
    if (copies && lengthOf(call.keptShape) === 1 && length > 1 && holdsNumbers(input.dtype)) {
      const data = sortedLane(caller, input, x.shape, codes, starts, length);
      this.#lent.push([input.dtype, data]);
      return wrap(input.dtype, data, groupedShape(call, length), input.order);
    }
    const taking = { caller, dims: groupedDims(call)[0], positions: this.#sortedPositions() };
    return (copies ? takenCopy : takenView)(input, x.shape, taking);
  }

  /** Makes the function that gives the arrays of a call for a batch. They need no accessor. */
  arraysOf(call: Call): (batch: Batch) => Arrays {
    const { caller, x, accessor, definition } = call;
    const sort = (input: Input, copies: boolean): Input => {
      const source = sourceOf(caller, x.shape, [expressionOf(input)]);
      const sorted =
        this.#known.get(input) ?? whileReading(source, () => this.#sorted(call, input, copies));
      this.#known.set(input, sorted);
      return sorted;
    };
    const [first, ...others] = [x, ...call.others].map((input) => {
      if (!accessor && !(definition.numeric && mayHoldOthers(input)))
        return sort(input, this.#copies);
      return sort(elementsOf(withinGroups(call, this.#grouping), input, definition.numeric), true);
    });
    const [mask, weights] = [call.mask, call.weights].map((own) => own && sort(own, this.#copies));
    return (batch) => ({
      x: this.#partOf(first, batch),
      others: others.map((other) => this.#partOf(other, batch)),
      mask: mask && this.#partOf(mask, batch),
      weights: weights && this.#partOf(weights, batch),
    });
  }

  /** The groups go along a new first dimension, so that arguments still broadcast to the lanes. */
  #partOf(sorted: Input, { start, count, length }: Batch): Input {
    const dim = this.dim - 1;
    return viewOf(sorted, sorted.shape, ({ shape, strides, offset }) => ({
      shape: [count, ...shape.with(dim, length)],
      strides: [length * strides[dim], ...strides],
      offset: length > 0 ? offset + start * strides[dim] : offset,
    }));
  }

  /** Makes the function that turns a position within a lane of a batch into one in the lane of the whole call. */
  absoluteIn(
    call: Call,
    { start, count, length }: Batch,
  ): (lane: number, position: number) => number {
    const lanes = lengthOf(call.keptShape);
    const groupOf = (lane: number): number =>
      call.x.order === 'row-major' ? Math.floor(lane / lanes) : lane % count;
    return (lane, position) => this.#sortedPositions()[start + groupOf(lane) * length + position];
  }

  /**
   * Joins what each batch gave into one array of `shape`, with the groups in the order of their codes.
   * `leading` dimensions of the results come before those of the lanes.
   */
  join(call: Call, dtype: DType, shape: Shape, parts: readonly NDArray[], leading = 0): NDArray {
    const { caller, x } = call;
    const { batches, places } = this.order;
    const dim = leading + this.dim - 1;
    const all = wrap(dtype, allocate(caller, dtype, lengthOf(shape)), shape, x.order);
    const order = [...shape.keys()].toSpliced(leading, 1).toSpliced(dim, 0, leading);
    for (const [i, part] of parts.entries()) {
      const { place, count } = batches[i];
      const stretch = all.slice(...Array(dim).fill(null), [place, place + count]);
      copyInto(caller, part.transpose(order), stretch);
    }
    if (all.length === 0 || places.every((place, code) => place === code)) return all;
    return takenCopy(all, shape, { caller, dims: [dim], positions: places });
  }
}
