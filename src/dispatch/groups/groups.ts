import { checkIndex, checkOptions } from '../../core/checks.js';
import { copyInto } from '../../core/copy.js';
import type { DType, ElementOf, FloatDType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { type ArrayOrLazy, type DTypeOf, type ItemOf, toNDArray } from '../../core/input.js';
import { allocate } from '../../core/memory.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import {
  checkShape,
  contiguousStrides,
  isContiguous,
  lengthOf,
  type Shape,
} from '../../core/shape.js';
import type { Codes } from '../../kernels/engine/groups.js';
import { takeSlices } from '../elements/take.js';
import { checkHasDims, later } from '../options.js';
import { Grouping } from './grouping.js';
import { groupLabels, type Labels } from './labels.js';

/** What `spread` gives for `Values`. A dtype that has no NaN becomes float64 where one is needed. */
type Spread<Values, D extends DType = DTypeOf<Values>> = D extends FloatDType
  ? NDArray<D>
  : D extends 'generic'
    ? NDArray<D, ItemOf<Values> | number>
    : NDArray<D | 'float64', ElementOf<D> | number>;

/** A copy of `values` with a slice of NaN after the last along `dim`. */
function followedByNaN(values: NDArray, dim: number): NDArray {
  const dtype = ['float32', 'generic'].includes(values.dtype) ? values.dtype : 'float64';
  const shape = values.shape.with(dim, values.shape[dim] + 1);
  const data = allocate('spread', dtype as 'float64', lengthOf(shape)).fill(NaN);
  const padded = wrap(dtype, data, shape, values.order);
  copyInto('spread', values, padded.slice(...Array(dim).fill(null), [0, values.shape[dim]]));
  return padded;
}

/** The codes with `count` in the place of -1. */
function withLastForNone(codes: Int32Array, count: number): Int32Array {
  const indices = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) indices[i] = codes[i] < 0 ? count : codes[i];
  return indices;
}

/** Positions that have been sorted out by their labels. `groups` makes them. */
export class Groups<Key = unknown> {
  /** The key of each group. It is frozen, since sorting it would give results the wrong keys. */
  readonly keys: readonly Key[];
  /** @internal The shape of the labels. */
  readonly shape: Shape;
  readonly #codes: Codes;
  readonly #complete: boolean;
  #sizes: readonly number[] | undefined;

  /** @internal */
  constructor(caller: string, labels: Labels, options?: unknown) {
    const { keys, grouping } = groupLabels(caller, labels, options);
    this.keys = Object.freeze(keys as Key[]);
    this.shape = labels.shape;
    this.#codes = grouping.stored;
    this.#complete = grouping.complete;
    Object.freeze(this);
  }

  /** @internal Each call gets its own, so that what it derives from the codes is not kept. */
  newGrouping(): Grouping {
    return new Grouping(this.#codes, this.#complete);
  }

  /** How many positions each group has. */
  get sizes(): readonly number[] {
    this.#sizes ??= Object.freeze(Array.from(this.newGrouping().countSizes()));
    return this.#sizes;
  }

  /**
   * Gives each position the result of its group, or NaN where it has none. The groups lie along
   * `dim` of `values` (0 by default), and the dimensions of the labels take its place.
   *
   * @example
   * groups(['b', 'a', 'b']).spread([10, 20]).toArray(); // => [10, 20, 10]
   * @throws {RangeError} If `values` does not have one result for each group along `dim`.
   */
  spread<Values extends ArrayOrLazy>(
    values: Values,
    options?: { dim?: number | undefined },
  ): Spread<Values>;
  spread(values: unknown, options?: unknown): NDArray {
    const results = toNDArray('spread', 'values', values);
    checkHasDims('spread', results, 'values');
    const { dim: given = 0 } = checkOptions('spread', options, { dim: later });
    const dim = checkIndex('spread', 'dim', given, results.ndims);
    const { codes, count } = this.#codes;
    if (results.shape[dim] !== count) {
      const takes = `${count} long in dimension ${dim}, one for each group`;
      throw wrongValue('spread', 'values', takes, results);
    }
    const sizes = results.shape.toSpliced(dim, 1, ...this.shape);
    const shape = checkShape('spread', 'the result', sizes);
    const { dtype, data, strides, order } = this.#complete
      ? takeSlices('spread', results, dim, codes)
      : takeSlices('spread', followedByNaN(results, dim), dim, withLastForNone(codes, count));
    const steps = contiguousStrides(this.shape).map((step) => step * strides[dim]);
    const result = new NDArray(dtype, data, shape, strides.toSpliced(dim, 1, ...steps), 0, order);
    // Positions are numbered in row-major order, whatever that of the result is.
    return isContiguous(shape, result.strides, order) ? result : result.copy();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return { keys: this.keys, sizes: this.sizes };
  }
}
