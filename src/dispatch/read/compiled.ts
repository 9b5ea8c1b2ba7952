/** Evaluates an expression of a source on a compiled engine, for a driver that walks it itself. */
import type { Axis } from '../../core/axes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { type Output, runEvaluation } from '../../kernels/engine/plans.js';
import { compiles, Program } from '../../kernels/engine/program.js';
import type { Offsets, Source } from './source.js';

/**
 * Stores the elements along two or more axes. These and the offsets have the arrays of the source for
 * their operands, and then the output. False if the plain kernels have to do it.
 */
export type Evaluator = (axes: readonly Axis[], offsets: Offsets, output: Output) => boolean;

/** `undefined` for an expression that no engine computes. */
export function evaluatorOf(source: Source, expression: Expression): Evaluator | undefined {
  if (!compiles([expression])) return undefined;
  const program = new Program(source.operandOf);
  const value = program.add(expression);
  return (axes, offsets, output) =>
    runEvaluation(source.caller, program, value, { axes, offsets }, output);
}

/** Stores `rows` runs of `n` elements one after another, from place `at` of the output on. */
export function evaluateRuns(
  { leaves }: Source,
  evaluate: Evaluator,
  start: Offsets,
  [rows, rowStrides]: readonly [number, Offsets],
  [n, strides]: readonly [number, Offsets],
  output: Output,
  at: number,
): boolean {
  const withOutput = (list: Offsets, own: number): number[] => [
    ...list.slice(0, leaves.length),
    own,
  ];
  const axes = [
    { size: rows, strides: withOutput(rowStrides, n) },
    { size: n, strides: withOutput(strides, 1) },
  ];
  return evaluate(axes, withOutput(start, at), output);
}
