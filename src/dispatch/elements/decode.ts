/** Undoes the packing of stored values, as an expression. */
import { isBig } from '../../core/dtypes.js';
import { nearFloat16 } from '../../core/interop/float16.js';
import { apply, constantOf, type Expression } from '../../core/lazy/expression.js';
import { add, multiply } from '../../kernels/elements/arithmetic.js';
import { notEqual } from '../../kernels/elements/comparison.js';
import { fromFloat16, nanUnless, toFloat } from '../../kernels/elements/selection.js';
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

/** How a fill value is cast to floats narrower than float64. What counts is what is stored, not what is read. */
function narrowingOf(x: Expression): ((fill: number) => number) | undefined {
  if (x.kind === 'application' && x.operation === fromFloat16) return nearFloat16;
  const stored = x.kind === 'application' && x.operation === toFloat ? x.operands[0] : x;
  return stored.dtype === 'float32' || x.dtype === 'float32' ? nearFloat32 : undefined;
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
  const narrow = narrowingOf(x);
  if (!narrow && !(number <= fill && number >= fill)) return undefined;
  return apply(notEqual, [numbers, constantOf(narrow ? narrow(number) : number)], 'bool');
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
  let result = numbers;
  if (scale !== 1)
    result = apply(multiply, [result, constantOf(scale)], offset === 0 ? dtype : 'float64');
  if (offset !== 0) result = apply(add, [result, constantOf(offset)], dtype);
  // This comes last, where `skipNaN` can take the condition for its mask.
  if (kept) return apply(nanUnless, [kept, result], dtype);
  return result.dtype === dtype ? result : apply(toFloat, [result], dtype);
}
