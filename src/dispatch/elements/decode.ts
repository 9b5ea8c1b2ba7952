/** Undoes the packing of stored values, as an expression. */
import { type DType, isBig } from '../../core/dtypes.js';
import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import { add, multiply } from '../../kernels/elements/arithmetic.js';
import { notEqual } from '../../kernels/elements/comparison.js';
import { nanUnless, toFloat } from '../../kernels/elements/selection.js';
import { splitNulls } from '../read/nulls.js';
import { asNumbers, both } from '../read/selection.js';
import { nearFloat32 } from './operands.js';

/** How values were packed. The numbers have been checked. */
export interface Packing {
  /** The stored values that stand for a missing one. */
  readonly missing?: readonly (number | bigint)[] | undefined;
  readonly scale?: number | undefined;
  readonly offset?: number | undefined;
}

/** Typed rows are float64 to their users, whatever they hold. A fill value is one of what they hold. */
function storedDtypeOf(x: Expression): DType {
  const widens = x.kind === 'application' && x.operation === toFloat;
  return widens && x.operands[0].dtype === 'float32' ? 'float32' : x.dtype;
}

/** The condition that `x` is not `fill`, or `undefined` where no element can be. */
function differs(
  x: Expression,
  numbers: Expression,
  fill: number | bigint,
): Expression | undefined {
  const number = Number(fill);
  // Only a fill value past 2^53 can be mistaken for its neighbours in float64.
  if ((isBig(x.dtype) || x.dtype === 'generic') && Math.abs(number) >= 2 ** 53)
    return apply(notEqual, [x, constantOf(fill)], 'bool');
  const isSingle = storedDtypeOf(x) === 'float32';
  if (!isSingle && !(number <= fill && number >= fill)) return undefined;
  return apply(notEqual, [numbers, constantOf(isSingle ? nearFloat32(number) : number)], 'bool');
}

/** `x * scale + offset`, NaN where `x` is missing. For float32 data it is float32, and rounded once. */
export function decoded(
  stored: Expression,
  { missing = [], scale = 1, offset = 0 }: Packing,
): Expression {
  const { values: x = stored, present } = splitNulls(stored) ?? {};
  const dtype = x.dtype === 'float32' ? 'float32' : 'float64';
  const numbers = asNumbers(x);
  const kept = missing
    .flatMap((fill) => differs(x, numbers, fill) ?? [])
    .reduce((all: Expression | undefined, one) => both(all, one), present);
  let result = kept ? apply(nanUnless, [kept, numbers], dtype) : numbers;
  if (scale !== 1)
    result = apply(multiply, [result, constantOf(scale)], offset === 0 ? dtype : 'float64');
  if (offset !== 0) result = apply(add, [result, constantOf(offset)], dtype);
  return result.dtype === dtype ? result : apply(toFloat, [result], dtype);
}
