/** What a reduction says of itself, and what a checked call of one holds. */

import type { View } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import type { Route } from '../../kernels/engine/engine.js';
import type { FastTerm } from '../../kernels/engine/folds.js';
import type { Fold, State } from '../../kernels/folds/fold.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import type { Argument } from '../argument.js';
import type { Formula } from '../formula/formula.js';
import type { OptionChecks, Options, Output } from '../options.js';
import type { Input } from '../read/input.js';
import type { Accessor, Selection } from '../read/selection.js';

/** A user's kernel, as the drivers see it: `(n, data, stride, offset, ...args)`. */
export type AnyKernel = (n: number, ...rest: unknown[]) => unknown;

/** A user's account of how the states of two pieces merge, as the drivers see it. */
export interface AnyStates {
  kernel?: AnyKernel;
  merge(a: unknown, b: unknown, ...args: unknown[]): unknown;
  finish?(state: unknown, ...args: unknown[]): unknown;
}

/** Checks what was passed for an argument, and says what each lane gets. */
export type Binder = (call: Call, value: unknown) => Argument;

/** The kernel picked for a call: its dtype, and a user's function unless it is built in. */
export interface Choice {
  readonly dtype: DType;
  readonly custom?: AnyKernel | undefined;
}

/** A fold, and what it reads of a call. */
export interface Term {
  readonly fold: Fold;
  select(call: Call): Selection;
}

/** Several folds, which share one reading of the data. Its state is theirs, side by side. */
export interface Folding {
  readonly kind: 'folding';
  readonly terms: readonly Term[];
  readonly fields: readonly string[];
  /**
   * Makes the results from a column of each term's, which it may use up. They are those of the lanes
   * `step` apart from number `first`. Without it there is one term, whose results they are.
   */
  readonly combine?: (results: State, lanes: number, first: number, step: number) => Float64Array;
}

/** A call that an engine can take. */
export interface FastCall {
  /** False if the engine declines. */
  fill(result: View): boolean;
  /** Reads no data. */
  route(): Route;
}

/** A reducer, and its twin on the engines, which does all the lanes of a call at once. */
export interface Twins {
  readonly kind: 'twins';
  readonly plain: Reducer;
  /** `undefined` where the reducer has to run, or will be done sooner. */
  fast(call: Call): FastCall | undefined;
}

/** Twins for 64-bit integers. The fast one is a fold, and so serves groups and pieces too. */
export interface Exact extends Omit<Twins, 'kind'> {
  readonly kind: 'exact';
  termOf(call: Call): FastTerm;
  /** Hands over each lane's state in the reducer's form. False if no engine gives them all. */
  visitStates(call: Call, visit: (lane: number, state: unknown) => void): boolean;
}

/** A formula whose reductions run one after another. */
export interface Passes {
  readonly kind: 'passes';
  fill(call: Call, result: View): void;
  route(call: Call): Route;
}

/** What computes a reduction. */
export type Method = Fold | Folding | Reducer | Twins | Exact | Passes;

/** What a reduction says of itself. */
export interface Declaration {
  readonly name: string;
  readonly output: Output;
  /** It comes from a user. */
  readonly custom?: boolean;
  /** How many arrays it takes, which broadcast together. One by default. */
  readonly inputs?: number | undefined;
  readonly args?: readonly Binder[] | undefined;
  /** The reduction's own options. */
  readonly options?: OptionChecks;
  /** The values of these options reach a user's kernel after `args`, in this order. */
  readonly defaults?: Options;
  /** Generic elements are read as numbers: `null` is NaN, and a string is an error. It takes `minCount`. */
  readonly numeric?: boolean;
  /** It takes `weights`, which its kernel then gets as a second value. */
  readonly weighted?: boolean;
  /** The dimensions of a lane, slowest first, where they are not those of `reducedDims`. */
  readonly dimsOf?: (caller: string, options: Options, x: Input) => number[];
  /** The library's own method for a call. It serves every dtype. */
  readonly builtIn?: (context: Context) => Method;
  /** Each of those methods can work piece by piece. */
  readonly mergeable?: boolean;
  /** Where those methods come from a formula. */
  readonly formula?: Formula;
  /** Users' kernels. The one for `generic` serves every dtype without its own. */
  readonly kernels?: Partial<Record<DType, AnyKernel>>;
  readonly states?: AnyStates | undefined;
  /** Turns other argument forms into `x, ...args, [out,] options`. */
  readonly arrange?: (caller: string, given: unknown[], assigns: boolean) => unknown[];
  /** The options come before the arguments. */
  readonly optionsFirst?: boolean;
  /** Where a lane gives an array of results, along a new first dimension: how many. */
  readonly several?: (call: Call) => number;
  /** Restates arguments that are positions, for a user's kernel that sees only those of `positions`. */
  readonly rebase?: (
    args: readonly unknown[],
    positions: readonly number[],
    length: number,
  ) => unknown[];
}

/** A declared reduction, with the checks of its options and the kernels that have been registered. */
export interface Definition extends Declaration {
  readonly checks: OptionChecks;
  pick(dtype: DType): Choice;
}

/** What the choice of a built-in method may depend on. A stored state holds the same. */
export interface Context {
  /** The dtype of the elements: that of the inputs, or `generic` behind an accessor. */
  readonly dtype: DType;
  readonly resultDtype: DType;
  readonly laneLength: number;
  readonly args: readonly Argument[];
  /** The options that were given, and the defaults of the reduction's own. */
  readonly options: Options;
}

/** A call whose arguments have all been checked. */
export interface Call extends Context {
  readonly caller: string;
  readonly definition: Definition;
  /** The first input, with the shape of them all. */
  readonly x: Input;
  /** The further inputs, the option `where`, and the weights. Each broadcasts to the shape of `x`. */
  readonly others: readonly Input[];
  readonly mask?: Input | undefined;
  readonly weights?: Input | undefined;
  /** The reduced dimensions, slowest first, and the kept ones. */
  readonly dims: readonly number[];
  readonly kept: readonly number[];
  readonly keptShape: Shape;
  /** The shape of the result. */
  readonly shape: Shape;
  /** False where the dtype has no NaN. */
  readonly skipNaN: boolean;
  readonly accessor?: Accessor | undefined;
  /** For `assign`: a view of `out`, and the object itself, which the call returns. */
  readonly out?: NDArray | undefined;
  readonly outAsGiven?: unknown;
}
