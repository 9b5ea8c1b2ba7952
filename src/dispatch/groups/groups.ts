import { checkIndex, checkOptions } from '../../core/checks.js';
import type { DType, ElementOf, FloatDType } from '../../core/dtypes.js';
import { type ArrayOrLazy, type DTypeOf, type ItemOf, toNDArray } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import { sizesOf } from '../../kernels/groups/sort.js';
import { checkHasDims, later } from '../options.js';
import { type Labels, sortOut } from './sort-out.js';
import { spread } from './spread.js';

/** What `spread` gives for `Values`. A dtype that has no NaN becomes float64 where one is needed. */
type Spread<Values, D extends DType = DTypeOf<Values>> = D extends FloatDType
  ? NDArray<D>
  : D extends 'generic'
    ? NDArray<D, ItemOf<Values> | number>
    : NDArray<D | 'float64', ElementOf<D> | number>;

/** Positions that have been sorted out by their labels. `groups` makes them. */
export class Groups<Key = unknown> {
  /** The key of each group. It is frozen, since sorting it would give results the wrong keys. */
  readonly keys: readonly Key[];
  /** @internal The shape of the labels. */
  readonly shape: Shape;
  /** @internal With `count` and `complete`, this makes it a `Grouping`. */
  readonly codes: Int32Array;
  /** @internal */
  readonly count: number;
  /** @internal */
  readonly complete: boolean;
  #sizes: readonly number[] | undefined;

  /** @internal */
  constructor(caller: string, labels: Labels, options?: unknown) {
    const { keys, codes, count, complete = false } = sortOut(caller, labels, options);
    this.keys = Object.freeze(keys as Key[]);
    this.shape = labels.shape;
    this.codes = codes;
    this.count = count;
    this.complete = complete;
    Object.freeze(this);
  }

  /** How many positions each group has. */
  get sizes(): readonly number[] {
    this.#sizes ??= Object.freeze(Array.from(sizesOf('groups', this)));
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
    const { dim = 0 } = checkOptions('spread', options, { dim: later });
    return spread(
      'spread',
      this,
      this.shape,
      results,
      checkIndex('spread', 'dim', dim, results.ndims),
    );
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return { keys: this.keys, sizes: this.sizes };
  }
}
