/**
 * Packed integers, `x * scale + offset`, are added up as they are stored, which is exact, and each
 * total is unpacked once.
 */
import { isFloat, sizeOf } from '../../../core/dtypes.js';
import type { Expression } from '../../../core/lazy/expression.js';
import { nanUnless } from '../../../kernels/elements/selection.js';
import type { State } from '../../../kernels/folds/fold.js';
import { SHRINK } from '../../../kernels/folds/sum.js';

export interface Packed {
  readonly integers: Expression;
  /** Where this does not hold, the element is NaN. */
  readonly present: Expression | undefined;
  readonly scale: number;
  readonly offset: number;
}

/** Where `x` is the operation `name` with a constant, its operand and that; else `x` and `neutral`. */
function peel(x: Expression, name: string, neutral: number): [Expression, number] {
  if (x.kind !== 'application' || x.operation.name !== name || x.dtype !== 'float64')
    return [x, neutral];
  const [operand, constant] = x.operands;
  const value = constant.kind === 'constant' && constant.value;
  // Within these bounds nothing overflows, and no product is subnormal.
  const isTame = typeof value === 'number' && Math.abs(value) > 1e-100 && Math.abs(value) < 1e100;
  return isTame ? [operand, value] : [x, neutral];
}

/** `undefined` unless `x` is small integers, with some of them missing, scaled or offset. */
export function packedOf(x: Expression): Packed | undefined {
  const [scaled, offset] = peel(x, 'add', 0);
  const [stored, scale] = peel(scaled, 'multiply', 1);
  const [present, integers] =
    stored.kind === 'application' && stored.operation === nanUnless
      ? stored.operands
      : [undefined, stored];
  const { kind, dtype } = integers;
  const isSmall = kind === 'leaf' && !isFloat(dtype) && sizeOf(dtype) < 8 && dtype !== 'bool';
  return isSmall && integers !== x ? { integers, present, scale, offset } : undefined;
}

/** The most by which the offsets may exceed a total. */
const MOST_CANCELLED = 16;

/**
 * Turns sums of the integers into sums of the elements. Those are rounded one by one, which changes a
 * sum by no more than adding them does, unless the offsets cancel the rest. Then this gives false.
 */
export function unpack(
  { scale, offset }: Packed,
  lanes: number,
  [counts, sums, scaled]: State,
): boolean {
  for (let i = 0; i < lanes; i++) {
    const offsets = counts[i] * offset;
    // Adding 0 drops the sign of a zero.
    sums[i] = sums[i] * scale + offsets + 0;
    scaled[i] = sums[i] * SHRINK;
    if (Math.abs(offsets) > MOST_CANCELLED * Math.abs(sums[i])) return false;
  }
  return true;
}
