import type { BigDType, DType, NumberArray } from '../../core/dtypes.js';
import type { Shape } from '../../core/shape.js';

/** A plain or typed array. */
export type List<Item = number> = readonly Item[] | (NumberArray & ArrayLike<Item>);

/** A `dstructs-matrix` or a two-dimensional `NDArray`. */
export interface Matrix {
  readonly data: unknown;
  readonly shape: Shape;
  readonly strides: Shape;
}

/** Gives the number that an element stands for. */
export type Accessor<Item> = (element: Item, index: number) => number;

/** The dtype of a result. `uint8_clamped` is compute-io's name for `uint8c`. */
export type DTypeName = Exclude<DType, BigDType | 'bool'> | 'uint8_clamped';

export type DTypeNamed<Name extends DTypeName> = Name extends 'uint8_clamped' ? 'uint8c' : Name;

/** A last argument that may be left out, but, as in the originals, may not be `undefined`. */
export type Trailing<Options> = [] | [options: Options];

/** Options that must have an accessor, unless the elements are numbers. */
export type Reading<Item, Options> = [Item] extends [number]
  ? Trailing<Options>
  : [options: Options & { accessor: Accessor<Item> }];

export interface Writable<Item = unknown> {
  [index: number]: Item;
  readonly length: number;
}
