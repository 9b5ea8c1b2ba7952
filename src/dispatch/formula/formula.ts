import type { Expression } from '../../core/lazy/expression.js';
import type { Options } from '../options.js';

/** A reduction of the lane, within a formula. */
export interface InnerReduction {
  /** The reduction, as users call it. */
  readonly op: object;
  readonly inputs: readonly Expression[];
  /** These are the same along the lane. */
  readonly args: readonly Expression[];
  /** Its options, but for the two that follow. All are primitives. */
  readonly options: Options;
  readonly where?: Expression | undefined;
  readonly weights?: Expression | undefined;
}

/**
 * What a user's formula did with its stand-ins. The slots of its expressions are numbered: the inputs,
 * the arguments, and then the results of the reductions, each of which may use those before it.
 */
export interface Formula {
  readonly inputs: number;
  readonly args: number;
  readonly reductions: readonly InnerReduction[];
  readonly result: Expression;
}
