import type { Check } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Layout, Shape } from '../../core/shape.js';
import type { Fold } from '../../kernels/folds/fold.js';
import type { Reducer } from '../../kernels/lanes/lane.js';
import type { Source } from '../read/source.js';
import type { Backend, BackendOf } from './backend.js';
import type { Plan } from './plan.js';

/**
 * How the result's dtype follows from the input's: `'same'`, `'float'` as for `mean`,
 * `'accumulate'` as for `sum`, or `'index'` for a position in the lane.
 */
export type Policy = 'same' | 'float' | 'accumulate' | 'index';
export type Output = DType | Policy;

/** A user's kernel, as the engine sees it. */
export type AnyKernel = (
  n: number,
  data: never,
  stride: number,
  offset: number,
  ...args: unknown[]
) => unknown;

/** A user's account of how the states of two pieces merge, as the engine sees it. */
export interface AnyStates {
  kernel?: AnyKernel;
  merge(a: unknown, b: unknown, ...args: unknown[]): unknown;
  finish?(state: unknown, ...args: unknown[]): unknown;
}

/** An argument's value for the lane whose result goes to an index of the result's buffer. */
export type Argument = (lane: number) => unknown;

/** Checks what was passed for an argument, and says what each lane gets. */
export type Binder = (call: Call, value: unknown) => Argument;

/** Stores a value at an index of the result's buffer. */
export type Put = (index: number, value: unknown) => void;

/** The kernel picked for a call: its dtype, and a user's function unless it is built in. */
export interface Choice {
  readonly dtype: DType;
  readonly custom?: AnyKernel | undefined;
}

/** All that the engine knows of a reduction. */
export interface Definition {
  readonly name: string;
  readonly output: Output;
  readonly args?: readonly Binder[];
  /** The reduction's own options. */
  readonly options?: Readonly<Record<string, Check<unknown>>>;
  /** The values of these options reach a user's kernel after `args`, in this order. */
  readonly defaults?: Readonly<Record<string, unknown>>;
  /** Generic elements are read as numbers: `null` is NaN, and a string is an error. */
  readonly numeric?: boolean;
  /** The dimensions of a lane, slowest first, where they are not those of `reducedDims`. */
  readonly dimsOf?: (caller: string, options: Call['options'], x: NDArray) => number[];
  /** Users' kernels. The one for `generic` serves every dtype without its own. */
  readonly kernels?: Partial<Record<DType, AnyKernel>>;
  readonly states?: AnyStates;
  /** The engine's own kernel for a call. It serves every dtype. */
  readonly builtIn?: (call: Context) => Fold | Reducer;
  /** Every built-in kernel of the reduction can work piece by piece. */
  readonly mergeable?: boolean;
  /** Turns other argument forms into `x, ...args, [out,] options`. */
  readonly arrange?: (caller: string, given: unknown[], assigns: boolean) => unknown[];
  /** The options come before the arguments. */
  readonly optionsFirst?: boolean;
  /** Where a lane gives several results, along a new first dimension: how many, and how they are stored. */
  readonly several?: { count(call: Call): number; store(call: Call, put: Put): Put };
  /** Makes a reducer of a user's kernel, where `reducerOfKernel` will not do. */
  readonly adapt?: (call: Call, kernel: AnyKernel) => Reducer;
  /** Makes the backend of a fold, where the one from `backendOf` will not do. */
  readonly backend?: (fold: Fold, source: Source, plan: Plan, backendOf: BackendOf) => Backend;
  /** Runs a call that has an `out`, where `run` will not do. */
  readonly assign?: (call: Call, choice: Choice) => unknown;
}

/** A definition that can run: the output `'index'` needs what `positional` adds. */
export type Complete = Definition &
  ({ readonly output: Exclude<Output, 'index'> } | Required<Pick<Definition, 'adapt' | 'backend'>>);

/** What the choice of a built-in kernel may depend on. A stored state holds the same. */
export interface Context {
  /** The dtype of the elements: that of `x`, or `generic` behind an accessor. */
  readonly dtype: DType;
  readonly resultDtype: DType;
  readonly laneLength: number;
  readonly args: readonly Argument[];
  /** The options that were given, and the defaults of the reduction's own. */
  readonly options: Readonly<Record<string, unknown>>;
}

/** A call whose arguments have all been checked. */
export interface Call extends Context {
  readonly caller: string;
  readonly definition: Definition;
  readonly x: NDArray;
  /** The reduced dimensions, slowest first, and the kept ones. */
  readonly dims: readonly number[];
  readonly kept: readonly number[];
  readonly keptShape: Shape;
  /** The shape of the result. */
  readonly shape: Shape;
  /** False where the dtype has no NaN. */
  readonly skipNaN: boolean;
  /** `where`, broadcast to `x`. */
  readonly mask?: Layout & { readonly data: Uint8Array };
  readonly accessor?: (element: unknown, flatIndex: number) => unknown;
  /** For `assign`: a view of `out`, and the object itself, which the call returns. */
  readonly out?: NDArray | undefined;
  readonly outAsGiven?: unknown;
}
