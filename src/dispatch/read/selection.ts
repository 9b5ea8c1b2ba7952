import { numberOf } from '../../core/cast.js';
import { holdsNumbers, isFloat, sizeOf } from '../../core/dtypes.js';
import { showShape, wrongKind, wrongValue } from '../../core/errors.js';
import {
  apply,
  type Column,
  constantOf,
  type Expression,
  leafOf,
  mayRefuse,
  nodesOf,
} from '../../core/lazy/expression.js';
import type { Operation } from '../../core/lazy/operation.js';
import { contiguousStrides, coordinatesOf, type Shape } from '../../core/shape.js';
import { add, multiply } from '../../kernels/elements/arithmetic.js';
import { equal } from '../../kernels/elements/comparison.js';
import {
  isnan,
  logicalAnd,
  logicalNot,
  nanUnless,
  toFloat,
} from '../../kernels/elements/selection.js';

/** What a driver reads of a source: one or more values at each position that takes part. */
export interface Selection {
  readonly values: readonly Expression[];
  /** Only positions where it is truthy take part. */
  readonly mask?: Expression | undefined;
  /** Nor do those where any of the values is NaN. */
  readonly skipNaN?: boolean | undefined;
  /** Generic elements are numbers: `null` is NaN, and a string is an error. */
  readonly numeric?: boolean | undefined;
}

export type Accessor = (element: unknown, flatIndex: number) => unknown;

export function expressionsOf({ values, mask }: Selection): readonly Expression[] {
  return mask ? [...values, mask] : values;
}

export function both(a: Expression | undefined, b: Expression): Expression {
  return a ? apply(logicalAnd, [a, b], 'bool') : b;
}

/** The conditions that `both` has joined, in order. */
export function conditionsOf(mask: Expression): Expression[] {
  if (mask.kind !== 'application' || mask.operation !== logicalAnd) return [mask];
  return [...conditionsOf(mask.operands[0]), mask.operands[1]];
}

/** The parts of `x * scale + offset`, for an `x` of up to 16 bits. Neither it nor a sum of such can overflow. */
export function unpackingOf(value: Expression): Expression[] | undefined {
  const peel = (node: Expression, operation: Operation, neutral: number): Expression[] => {
    const isStep =
      node.kind === 'application' && node.operation === operation && node.dtype === 'float64';
    return isStep ? [...node.operands] : [node, constantOf(neutral)];
  };
  const [scaled, offset] = peel(value, add, -0);
  const [x, scale] = peel(scaled, multiply, 1);
  const isModest = (node: Expression): boolean =>
    node.kind === 'constant' && typeof node.value === 'number' && Math.abs(node.value) < 1e100;
  const isPacked = x !== value && sizeOf(x.dtype) < 4 && isModest(scale) && isModest(offset);
  return isPacked ? [x, scale, offset] : undefined;
}

export function mayBeNaN(value: Expression): boolean {
  return (isFloat(value.dtype) && !unpackingOf(value)) || value.dtype === 'generic';
}

/** The condition that a value is not NaN, which alone does not equal itself. */
export function isNumber(value: Expression): Expression {
  // `equal` would take a string as it is, where `isnan` refuses it.
  if (value.dtype !== 'generic') return apply(equal, [value, value], 'bool');
  return apply(logicalNot, [apply(isnan, [value], 'bool')], 'bool');
}

/** The selection with what `skipNaN` leaves out as a part of its mask, which is how an engine takes it. */
export function withNaNMasked(selection: Selection): Selection {
  if (!selection.skipNaN) return selection;
  let { mask } = selection;
  const values = selection.values.map((value) => {
    // A NaN that is put in only to be skipped need not be.
    const isMarked = value.kind === 'application' && value.operation === nanUnless;
    if (isMarked) mask = both(mask, value.operands[0]);
    const bare = isMarked ? asNumbers(value.operands[1]) : value;
    if (mayBeNaN(bare)) mask = both(mask, isNumber(bare));
    return bare;
  });
  return { ...selection, values, mask, skipNaN: false };
}

/** Whether a value must not be looked at where it is masked: it may be anything, be refused, or call a user's code. */
export function isGuarded(value: Expression): boolean {
  return nodesOf([value]).some((node) => node.dtype === 'generic' || mayRefuse(node));
}

/** The value, with NaN where the mask is false. */
export function masked(value: Expression, mask: Expression | undefined): Expression {
  return mask ? apply(nanUnless, [mask, value], 'float64') : value;
}

/** The value in a dtype that float64 holds. */
export function asNumbers(value: Expression): Expression {
  return holdsNumbers(value.dtype) ? value : apply(toFloat, [value], 'float64');
}

/** A generic element as a number. `indexOf` gives its coordinates, for the error. */
export function toNumber(caller: string, value: unknown, indexOf: () => Shape): number {
  const number = numberOf(value);
  if (number !== undefined && (typeof value !== 'bigint' || Number.isSafeInteger(number)))
    return number;
  const name = `the element at index ${showShape(indexOf())}`;
  if (typeof value === 'bigint') {
    const takes =
      "a safe integer, or be copied by array(x, { dtype }) as 'int64' or, rounded, as 'float64'";
    throw wrongValue(caller, name, takes, value);
  }
  const remedy = value instanceof Date ? ' (for dates, pass accessor: Number)' : '';
  throw wrongKind(caller, name, `a number, null or undefined${remedy}`, value);
}

/** A column whose every element is its own number. */
export const POSITIONS: Column = {
  length: Infinity,
  // The compiled engines make up the elements of a column that has no segments.
  stored: { type: 'float64', segments: () => [] },
  copy(start, count, to, at) {
    for (let i = 0; i < count; i++) to[at + i] = start + i;
  },
};

/** What the accessor gives for each element of `x`, whose shape is `shape`. */
export function accessed(
  caller: string,
  x: Expression,
  shape: Shape,
  accessor: Accessor,
  numeric?: boolean,
): Expression {
  const strides = contiguousStrides(shape);
  const flatIndex = leafOf({ dtype: 'float64', data: POSITIONS, shape, strides, offset: 0 });
  const operation: Operation = {
    name: 'accessor',
    parameters: ['element', 'flatIndex'],
    takesAnything: true,
    exact(values) {
      const index = values[1] as number;
      const value = accessor(values[0], index);
      if (!numeric || typeof value === 'number') return value;
      return toNumber(caller, value, () => coordinatesOf(shape, index));
    },
  };
  return apply(operation, [x, flatIndex], 'generic');
}
