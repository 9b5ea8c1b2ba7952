/** Checks the operands of an element-wise function. */
import { numberOf } from '../../core/cast.js';
import { checkDtype, checkNoMore, checkOptions } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { isArrayInput, toOutput } from '../../core/input.js';
import { constantOf, type Expression } from '../../core/lazy/expression.js';
import { LazyArray } from '../../core/lazy/lazy-array.js';
import type { NDArray } from '../../core/ndarray.js';
import { broadcastShapes, type Order, type Shape } from '../../core/shape.js';
import { standInOf, type Tracer } from '../formula/stand-in.js';
import { checkNoDtype } from '../options.js';
import { expressionOf, type Input, toInput } from '../read/input.js';

export interface Operand {
  readonly expression: Expression;
  /** Where it is an array, and not a bare value. */
  readonly array?: Input;
  /** Whether the caller's array is lazy. Some that are stored are read as if they were. */
  readonly isLazy?: boolean;
  /** Where it is a stand-in of a formula. */
  readonly tracer?: Tracer;
}

/** What a bare value may be. */
export type Scalars = 'numbers' | 'numbers and strings' | 'anything';

export function toOperand(caller: string, name: string, value: unknown, scalars: Scalars): Operand {
  const standIn = standInOf(value);
  if (standIn) return standIn;
  if (isArrayInput(value)) {
    const array = toInput(caller, name, value);
    return { expression: expressionOf(array), array, isLazy: value instanceof LazyArray };
  }
  const takesStrings = scalars === 'numbers and strings';
  const isKept =
    scalars === 'anything' ||
    typeof value === 'bigint' ||
    (takesStrings && typeof value === 'string');
  const constant = isKept ? value : numberOf(value);
  if (value !== undefined && constant !== undefined) return { expression: constantOf(constant) };
  throw wrongKind(caller, name, `a number${takesStrings ? ', a string' : ''} or an array`, value);
}

/** What the operands, and the arguments after them, say of the result. */
export interface Outcome {
  readonly shape: Shape;
  readonly order: Order;
  /** The dtype that was asked for, by the option or by `out`. */
  readonly dtype: DType | undefined;
  readonly out: NDArray | undefined;
}

/** `rest` is the options, after `out` where the call `assigns`. */
export function outcomeOf(
  caller: string,
  operands: readonly Operand[],
  rest: readonly unknown[],
  assigns: boolean,
): Outcome {
  const { dtype } = checkOptions(caller, rest[+assigns], { dtype: checkDtype });
  checkNoMore(caller, rest.slice(1 + +assigns));
  const arrays = operands.map(({ array }) => array).filter((array) => array !== undefined);
  const shape = broadcastShapes(
    caller,
    arrays.map((array) => array.shape),
  );
  const order = arrays.find(({ ndims }) => ndims === shape.length)?.order ?? 'row-major';
  if (assigns) checkNoDtype(caller, dtype);
  const out = assigns ? toOutput(caller, rest[0], shape) : undefined;
  return { shape, order, out, dtype: out?.dtype ?? dtype };
}

/** A bare number is compared with float32 data as the nearest float32, unless that is an overflow or an underflow. */
export function nearFloat32(value: number): number {
  const near = Math.fround(value);
  return near !== 0 && Number.isFinite(near) ? near : value;
}
