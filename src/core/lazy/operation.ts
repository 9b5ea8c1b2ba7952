/** What a row of the table of element-wise operations, in kernels/elements, has to say. */

export interface Operation {
  readonly name: string;
  /** The names of its operands. */
  readonly parameters: readonly string[];
  /** It takes one or more operands after those. */
  readonly variadic?: boolean;
  /** Its dtype: as for `add` by default, `bool`, or that of its operand. */
  readonly result?: 'bool' | 'same';
  /** How many of the first operands are conditions, which are truthy or not. */
  readonly conditions?: number;
  /**
   * When it is computed in float32, given operands that float32 holds: `'always'`, if it rounds
   * nothing, or only for a float32 `'result'`.
   */
  readonly inFloat32?: 'always' | 'result';
  /**
   * Computes `n` elements. Each row has a loop of its own, since V8 inlines no call that has had several
   * targets. With `single`, it has to give the bits of float32 arithmetic, once they are rounded.
   */
  loop?(n: number, to: Float64Array, operands: readonly Float64Array[], single: boolean): void;
  /** The compiled engines lack it. They have every other operation that has a loop, by its name. */
  readonly isPlainOnly?: boolean;
  /**
   * One element, from numbers and bigints, where float64 would lose digits. `undefined` leaves it to
   * the loop. An operation that `takesAnything` gets the elements as they are, and has the last word.
   */
  exact?(values: readonly unknown[]): unknown;
  readonly takesAnything?: boolean;
}
