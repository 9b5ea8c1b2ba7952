import type { Buffers } from '../../core/dtypes.js';
import type { DTypeName, DTypeNamed, Trailing, Writable } from './types.js';

/** The options of `arrayfun`. */
export interface ArrayFunOptions<Name extends DTypeName = DTypeName> {
  /** The dtype of a new result; `float64` by default. */
  dtype?: Name;
  /** With `true`, the first array is the output. */
  out?: boolean;
}

type Result<Name extends DTypeName> = Buffers[DTypeNamed<Name>];
type Fn<Values extends unknown[]> = (...values: Values) => unknown;
type Lists<Values extends unknown[]> = { [At in keyof Values]: ArrayLike<Values[At]> };
type FactoryOptions<Name> = Trailing<{ dtype?: Name }>;

/** A function that is bound before its arrays are known may take fewer values than it is given. */
type BoundLists<Values extends unknown[]> = [...Lists<Values>, ...ArrayLike<unknown>[]];

export interface Apply {
  <Values extends unknown[]>(fn: NoInfer<Fn<Values>>, ...arrays: Lists<Values>): Float64Array;
  <Out extends Writable, Values extends unknown[]>(
    fn: NoInfer<Fn<Values>>,
    out: Out,
    ...rest: [...arrays: Lists<Values>, options: ArrayFunOptions & { out: true }]
  ): Out;
  <Values extends unknown[], Name extends DTypeName = 'float64'>(
    fn: NoInfer<Fn<Values>>,
    ...rest: [...arrays: Lists<Values>, options: ArrayFunOptions<Name> & { out?: false }]
  ): Result<Name>;
}

export interface Factory {
  <Name extends DTypeName = 'float64'>(
    count: number,
    ...options: FactoryOptions<Name>
  ): <Values extends unknown[]>(fn: NoInfer<Fn<Values>>, ...arrays: Lists<Values>) => Result<Name>;
  <Values extends unknown[] = number[], Name extends DTypeName = 'float64'>(
    fn: Fn<Values>,
    count: number,
    ...options: FactoryOptions<Name>
  ): (...arrays: BoundLists<Values>) => Result<Name>;
}

export interface Create {
  (
    count: number,
  ): <Out extends Writable, Values extends unknown[]>(
    fn: NoInfer<Fn<Values>>,
    out: Out,
    ...arrays: Lists<Values>
  ) => Out;
  <Values extends unknown[] = number[]>(
    fn: Fn<Values>,
    count: number,
  ): <Out extends Writable>(out: Out, ...arrays: BoundLists<Values>) => Out;
}

/** The type of `arrayfun`. */
export interface ArrayFun extends Apply {
  /** Makes a function of `fn`, unless that is given here, and `count` arrays, which returns a new array. */
  factory: Factory;
  /**
   * Makes a function of `fn`, unless that is given here, `out` and `count` arrays, which fills and
   * returns `out`. It checks nothing but their lengths.
   */
  create: Create;
  /** `arrayfun` without the argument checks. The first array sets the length. */
  raw: Apply;
  /** `factory`, whose functions check only how many arrays they get. The first sets the length. */
  rawFactory: Factory;
}
