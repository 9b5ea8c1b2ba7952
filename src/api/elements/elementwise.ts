import { cast } from '../../core/cast.js';
import { type Callback, checkFunction } from '../../core/checks.js';
import type { DType, ElementOf } from '../../core/dtypes.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import {
  type ArrayInput,
  type DTypeOf,
  type ItemOf,
  isOptions,
  toNDArray,
} from '../../core/input.js';
import { copyOf, type NDArray } from '../../core/ndarray.js';
import { defineElementwise } from '../../dispatch/elements/define.js';
import {
  addKernel,
  divideKernel,
  type ElementKernel,
  multiplyKernel,
  polynomialKernel,
  signumKernel,
  subtractKernel,
} from '../../kernels/elements/arithmetic.js';
import type { DtypeOption } from '../types.js';

type Operand = ArrayInput | number | bigint;
type ArrayDTypes<X> = X extends ArrayInput ? DTypeOf<X> : never;
type FloatOf<D> = [D] extends [never]
  ? 'float64'
  : [D] extends ['float32']
    ? 'float32'
    : DType extends D
      ? 'float32' | 'float64'
      : 'float64';
type Elements<Operands extends readonly unknown[]> = {
  [At in keyof Operands]: Operands[At] extends ArrayInput ? ItemOf<Operands[At]> : Operands[At];
};

/** An arithmetic operation on two arrays or numbers. */
export interface Arithmetic {
  <A extends Operand, B extends Operand, D extends DType = FloatOf<ArrayDTypes<A | B>>>(
    a: A,
    b: B,
    options?: DtypeOption<D>,
  ): NDArray<NoInfer<D>>;
  /** Writes the result into `out`, which may overlap an operand, and returns `out`. */
  assign<Out extends ArrayInput>(a: Operand, b: Operand, out: Out): Out;
}

/** The type of `signum`. */
export interface Signum {
  <X extends Operand, D extends DType = X extends ArrayInput ? DTypeOf<X> : 'float64'>(
    x: X,
    options?: DtypeOption<D>,
  ): NoInfer<NDArray<D, D extends 'generic' ? number : ElementOf<D>>>;
  /** Writes the result into `out`, which may overlap `x`, and returns `out`. */
  assign<Out extends ArrayInput>(x: Operand, out: Out): Out;
}

/** The type of `polyval`. */
export interface Polyval {
  <X extends Operand, D extends DType = FloatOf<ArrayDTypes<X>>>(
    coefficients: ArrayInput,
    x: X,
    options?: DtypeOption<D>,
  ): NDArray<NoInfer<D>>;
  /** Writes the result into `out`, which may overlap `x`, and returns `out`. */
  assign<Out extends ArrayInput>(coefficients: ArrayInput, x: Operand, out: Out): Out;
}

type MapOperands = (Operand | string | boolean)[];

/** The type of `map`. */
export interface Mapper {
  <Operands extends MapOperands>(
    fn: (...values: Elements<Operands>) => unknown,
    ...operands: Operands
  ): NDArray<'float64'>;
  <Operands extends MapOperands, D extends DType = 'float64'>(
    fn: (...values: Elements<Operands>) => unknown,
    ...rest: [...operands: Operands, options: DtypeOption<D>]
  ): NDArray<NoInfer<D>>;
  /** Writes the result into `out`, which may overlap an operand, and returns `out`. */
  assign<Operands extends MapOperands, Out extends ArrayInput>(
    fn: (...values: Elements<Operands>) => unknown,
    ...rest: [...operands: Operands, out: Out]
  ): Out;
}

const floatOf = (dtypes: DType[]): DType =>
  dtypes.length > 0 && dtypes.every((dtype) => dtype === 'float32') ? 'float32' : 'float64';

type Whole = (a: bigint, b: bigint) => bigint;

/** One pair of elements, exactly where both are whole: float64 would drop the low digits of a bigint. */
function exactly(caller: string, kernel: ElementKernel, whole: Whole): Callback {
  const operands = [new Float64Array(1), new Float64Array(1)];
  return (...values) => {
    for (const [i, value] of values.entries())
      operands[i][0] = cast(caller, value, 'float64') as number;
    const areWhole = operands.every(([number]) => Number.isInteger(number));
    const exact = areWhole && whole(BigInt(values[0] as bigint), BigInt(values[1] as bigint));
    kernel(1, operands);
    // Where the two agree, the float is kept, for the sign of a zero.
    return exact === false || (exact === 0n && operands[0][0] === 0) ? operands[0][0] : exact;
  };
}

function defineArithmetic(name: string, kernel: ElementKernel, whole?: Whole): Arithmetic {
  return defineElementwise({
    name,
    parse: (caller, given) => [
      { kernel, exact: whole && exactly(caller, kernel, whole) },
      { a: given.shift(), b: given.shift() },
    ],
    output: floatOf,
  });
}

/**
 * `a + b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * add([[1], [2]], [10, 20]).toArray(); // => [[11, 21], [12, 22]]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const add: Arithmetic = /* @__PURE__ */ defineArithmetic('add', addKernel, (a, b) => a + b);

/**
 * `a - b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * subtract([5, 7], 1).toArray(); // => [4, 6]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const subtract: Arithmetic = /* @__PURE__ */ defineArithmetic(
  'subtract',
  subtractKernel,
  (a, b) => a - b,
);

/**
 * `a * b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * multiply([5, 7], [2, 3]).toArray(); // => [10, 21]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const multiply: Arithmetic = /* @__PURE__ */ defineArithmetic(
  'multiply',
  multiplyKernel,
  (a, b) => a * b,
);

/**
 * `a / b`, broadcast. The result is `float32` where every array is, else `float64`.
 *
 * @example
 * divide(1, [2, 0]).toArray(); // => [0.5, Infinity]
 * @throws {RangeError} If the shapes do not broadcast.
 * @throws {TypeError} For a string or an object, as an operand or among the elements.
 */
export const divide: Arithmetic = /* @__PURE__ */ defineArithmetic('divide', divideKernel);

/**
 * The sign of each element. It keeps the dtype, NaN and -0.
 *
 * @example
 * signum([-3, -0, NaN, 8]).toArray(); // => [-1, -0, NaN, 1]
 * @throws {TypeError} For a string or an object, as the operand or among the elements.
 */
export const signum: Signum = /* @__PURE__ */ defineElementwise({
  name: 'signum',
  parse: (_caller, given) => [{ kernel: signumKernel }, { x: given.shift() }],
  output: ([dtype = 'float64']) => dtype,
});

/**
 * A polynomial at each element, by Horner's rule. The coefficients go from the highest degree down.
 *
 * @example
 * polyval([4, 2, 6, -17], [10, -3]).toArray(); // => [4243, -125]
 * @throws {RangeError} If `coefficients` is not one-dimensional.
 * @throws {TypeError} For a string or an object among the coefficients or the elements.
 */
export const polyval: Polyval = /* @__PURE__ */ defineElementwise({
  name: 'polyval',
  parse(caller, given) {
    const coefficients = toNDArray(caller, 'coefficients', given.shift());
    if (coefficients.ndims !== 1)
      throw wrongValue(caller, 'coefficients', 'one-dimensional', coefficients);
    return [
      { kernel: polynomialKernel(copyOf(caller, coefficients, 'float64', 'row-major').data) },
      { x: given.shift() },
    ];
  },
  output: floatOf,
});

/**
 * Calls `fn` with one element of each array, broadcast. The result is `float64` by default.
 *
 * @example
 * map(Math.hypot, [3, 5], [4, 12]).toArray(); // => [5, 13]
 * @throws {RangeError} If the shapes do not broadcast, or a result does not fit the dtype.
 * @throws {TypeError} If `fn` is not a function, or gives a string or an object for a numeric dtype.
 */
export const map: Mapper = /* @__PURE__ */ defineElementwise({
  name: 'map',
  parse(caller, given, assigns) {
    const fn = checkFunction(caller, 'fn', given.shift());
    const last = given.at(-1);
    const count = given.length - +assigns - +(last === undefined || isOptions(last));
    if (count < 1) throw wrongKind(caller, 'arrays', 'one or more', undefined);
    return [
      { fn },
      Object.fromEntries(given.splice(0, count).map((value, i) => [`array ${i}`, value])),
    ];
  },
  output: () => 'float64',
});
