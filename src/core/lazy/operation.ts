/** What a row of the table of element-wise operations, in kernels/elements, has to say. */

/** WebAssembly instructions that leave one value on the stack. */
export type Code = readonly number[];

/** The opcodes of a vector instruction: for four lanes of 32 bits, and for two of 64. */
export type Instruction = readonly [four: number, two: number];

/** Writes the instructions of an operation, for vectors of one width. */
export interface Vectors {
  /** Whether a vector is four float32 values, and not two float64. */
  readonly single: boolean;
  apply(instruction: Instruction, ...operands: Code[]): Code;
  /** The same value in every lane. */
  constant(value: number): Code;
  /** Computes a value once, so that it can be used several times. */
  keep(value: Code): Code;
  /** Calls a function of `Math` on each float64 lane. */
  callMath(name: keyof Math, operands: readonly Code[]): Code;
}

export interface Operation {
  readonly name: string;
  /** The names of its operands. */
  readonly parameters: readonly string[];
  /** It takes one or more operands after those. */
  readonly variadic?: boolean;
  /** Its dtype: as for `add` by default, `bool`, or that of its operand. */
  readonly result?: 'bool' | 'same';
  /** How many of the first operands are conditions: masks in a vector, and truthy or not in a loop. */
  readonly conditions?: number;
  /**
   * When four float32 lanes may compute it from operands that float32 holds: `'always'`, if it rounds
   * nothing, or only for a float32 `'result'`.
   */
  readonly fourLanes?: 'always' | 'result';
  /**
   * Computes `n` elements. Each row has a loop of its own, since V8 inlines no call that has had several
   * targets. With `single`, it has to give the bits that four lanes give, once they are rounded.
   */
  loop?(n: number, to: Float64Array, operands: readonly Float64Array[], single: boolean): void;
  vector?(vectors: Vectors, operands: readonly Code[]): Code;
  /**
   * One element, from numbers and bigints, where float64 would lose digits. `undefined` leaves it to
   * the loop. An operation that `takesAnything` gets the elements as they are, and has the last word.
   */
  exact?(values: readonly unknown[]): unknown;
  readonly takesAnything?: boolean;
}
