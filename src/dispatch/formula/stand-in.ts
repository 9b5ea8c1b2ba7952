/** Tells the stand-ins that a formula is called with from data. Only trace.ts makes them. */
import type { Expression } from '../../core/lazy/expression.js';
import type { Input } from '../read/input.js';

/** Records what a formula does. */
export interface Tracer {
  standIn(expression: Expression): unknown;
  /** The expression for an operand that is used in the formula, if it may be. */
  adopt(
    caller: string,
    name: string,
    operand: { expression: Expression; array?: Input; tracer?: Tracer },
  ): Expression;
  /** A stand-in for what the reduction `op` gives for its arguments. */
  reduce(op: object, given: readonly unknown[]): unknown;
}

export interface Traced {
  readonly tracer: Tracer;
  readonly expression: Expression;
}

export const standIns = new WeakMap<object, Traced>();

export function standInOf(value: unknown): Traced | undefined {
  return standIns.get(value as object);
}
