import { checkFunction } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { type ArrayInput, type ArrayOrLazy, type ItemOf, isOptions } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { assignable } from '../../dispatch/assignable.js';
import { produceLarge } from '../../dispatch/destination.js';
import { mapInto } from '../../dispatch/elements/map.js';
import { outcomeOf, toOperand } from '../../dispatch/elements/operands.js';
import { standInOf } from '../../dispatch/formula/stand-in.js';
import type { DtypeOption } from '../types.js';
import type { AnyOperand } from './types.js';

type MapOperands = AnyOperand<string>[];
type Elements<Operands extends readonly unknown[]> = {
  [At in keyof Operands]: Operands[At] extends ArrayOrLazy ? ItemOf<Operands[At]> : Operands[At];
};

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

/**
 * Calls `fn` with one element of each array, broadcast. The result is stored, even for lazy operands,
 * and `float64` by default.
 *
 * @example
 * map(Math.hypot, [3, 5], [4, 12]).toArray(); // => [5, 13]
 * @throws {RangeError} If the shapes do not broadcast, or a result does not fit the dtype.
 * @throws {TypeError} If `fn` is not a function, or gives a string or an object for a numeric dtype.
 */
export const map: Mapper = /* @__PURE__ */ assignable(
  'map',
  (caller, [callback, ...given], assigns) => {
    const fn = checkFunction(caller, 'fn', callback);
    if (given.some(standInOf))
      throw new TypeError(
        `${caller}: a formula cannot call a function of yours; write it with element-wise functions`,
      );
    const last = given.at(-1);
    const count = given.length - +assigns - +(last === undefined || isOptions(last));
    if (count < 1) throw wrongKind(caller, 'arrays', 'one or more', undefined);
    const operands = given
      .splice(0, count)
      .map((value, i) => toOperand(caller, `array ${i}`, value, 'anything'));
    const { shape, order, out, dtype = 'float64' } = outcomeOf(caller, operands, given, assigns);
    const expressions = operands.map(({ expression }) => expression);
    const result = produceLarge(
      { caller, shape, out, resultDtype: dtype },
      'float64',
      order,
      undefined,
      (view) => mapInto(caller, fn, expressions, view),
    );
    return assigns ? given[0] : result;
  },
);
