import { checkAttached } from '../../core/buffers.js';
import { checkBoolean, checkFunction } from '../../core/checks.js';
import type { NumberArray } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { isRow } from '../../core/nested.js';
import * as engine from '../elements/polyval.js';
import { checkArray, checkNumber, readOptions } from './checks.js';
import { vectorOf } from './input.js';
import { checkWritable, numbersOf, store } from './output.js';
import type { Accessor, List, Reading } from './types.js';

/** The options of `polyval`. */
export interface PolyvalOptions<Item = number> {
  /** With `false`, the results replace the contents of `x`. */
  copy?: boolean;
  accessor?: Accessor<Item>;
}

const caller = 'polyval';

function checkNumbers(name: string, list: ArrayLike<unknown>): void {
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    if (typeof value !== 'number' || Number.isNaN(value)) {
      checkNumber(caller, `${name}[${i}]`, value);
    }
  }
}

/**
 * A polynomial at a number or at each element. The coefficients go from the highest degree down.
 * Replaces compute-polynomial.
 *
 * @example
 * polyval([4, 2, 6, -17], [10, -3]); // => [4243, -125]
 * @throws {TypeError} For no coefficients, a coefficient or value that is NaN or not a number, or
 * an argument or option of the wrong kind.
 */
export function polyval(coefficients: List, x: number): number;
export function polyval<Typed extends NumberArray>(
  coefficients: List,
  x: Typed,
  options: PolyvalOptions & { copy: false },
): Typed;
export function polyval<Item = number>(
  coefficients: List,
  x: List<Item>,
  ...options: Reading<Item, PolyvalOptions<Item>>
): number[];
export function polyval(coefficients: unknown, x: unknown, ...options: unknown[]): unknown {
  const terms = checkArray(caller, 'coefficients', coefficients);
  if (terms.length === 0) throw wrongKind(caller, 'coefficients', 'one or more numbers', terms);
  checkNumbers('coefficients', terms);
  if (typeof x === 'number') return engine.polyval(terms, checkNumber(caller, 'x', x)).get();
  if (!isRow(x)) throw wrongKind(caller, 'x', 'a number or an array', x);
  checkAttached(caller, 'x', x);
  const checks = { copy: checkBoolean, accessor: checkFunction };
  const { copy = true, accessor } = readOptions(caller, options, checks);
  const values = vectorOf(x, accessor);
  checkNumbers('x', values.data);
  if (!copy && !Array.isArray(x)) return engine.polyval.assign(terms, values, x as NumberArray);
  const results = engine.polyval(terms, values, { dtype: 'float64' });
  if (copy) return numbersOf(results);
  checkWritable(caller, 'x', x);
  return store(results, x);
}
