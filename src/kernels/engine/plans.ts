/**
 * What all plans have in common. Each is written in the order in which the C++ reads it.
 *
 * An engine may decline a plan, as where a result does not fit its dtype. The result is then partly
 * written, and the plain kernels have to give the answer or the error.
 */
import type { Data, DType, TypedArray } from '../../core/dtypes.js';
import type { Expression, Leaf } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import { currentEngine, threadsOn } from './current.js';
import { PlanWriter } from './encode.js';
import type { CompiledEngine, Entry } from './engine.js';
import { areWithinReach, type PlainArrays, type Walk, writeViews, writeWalk } from './inputs.js';
import { compiles, Program } from './program.js';

/** With fewer elements than this, making a plan takes longer than the plain kernels do. */
export const LEAST_FOR_ENGINE = 128;

/** Who calls, and the number that each array has in the axes of a walk. */
export interface Operands {
  readonly caller: string;
  operandOf(leaf: Leaf): number;
}

/** What every entry point is given, as in read/reading.h: some expressions, and a walk over their arrays. */
export interface Reading {
  readonly caller: string;
  readonly engine: CompiledEngine;
  readonly program: Program;
  readonly walk: Walk;
  readonly plainArrays: PlainArrays | undefined;
}

/** A buffer that the last operand of a walk is an index into. A generic one gets numbers. */
export interface Output {
  readonly dtype: DType;
  readonly data: Data;
}

export function outputsOf(columns: readonly Float64Array[]): Output[] {
  return columns.map((data) => ({ dtype: 'float64', data }));
}

/**
 * `undefined` if no engine can read the expressions. It looks at no element. A plain array has to be
 * copied, which only repays a costly kernel, so it is read only with `plainArrays`.
 */
export function readingOf(
  { caller, operandOf }: Operands,
  walk: Walk,
  expressions: readonly (Expression | undefined)[],
  plainArrays?: PlainArrays,
): Reading | undefined {
  const roots = expressions.filter((root) => root !== undefined);
  const engine = compiles(roots, plainArrays !== undefined) && currentEngine();
  if (!engine) return undefined;
  const program = new Program(operandOf);
  for (const root of roots) program.add(root);
  return areWithinReach(program.inputs, walk)
    ? { caller, engine, program, walk, plainArrays }
    : undefined;
}

export class Plan extends PlanWriter {
  /** Each generic output, and the float64 array that the engine writes in its place. */
  readonly standIns: [generic: unknown[], numbers: Float64Array][] = [];

  constructor(readonly reading: Reading) {
    super();
  }

  /** One of the reading's expressions. */
  node(expression: Expression): void {
    this.number(this.reading.program.add(expression));
  }

  optionalNode(expression: Expression | undefined): void {
    this.flag(expression !== undefined);
    if (expression) this.node(expression);
  }

  output({ dtype, data }: Output): void {
    const numbers = dtype === 'generic' && allocate(this.reading.caller, 'float64', data.length);
    if (numbers) this.standIns.push([data as unknown[], numbers]);
    this.name(numbers ? 'float64' : dtype);
    this.buffer(numbers || (data as TypedArray));
  }
}

/** Writes the reading and then what `writeRest` does, and runs that. False if the engine declines. */
export function runPlan(reading: Reading, entry: Entry, writeRest: (plan: Plan) => void): boolean {
  const { caller, engine, program, walk, plainArrays } = reading;
  const plan = new Plan(reading);
  plan.number(threadsOn(engine));
  writeWalk(plan, program.inputs, walk);
  if (!writeViews(caller, plan, program.inputs, walk, plainArrays)) return false;
  program.write(plan);
  writeRest(plan);
  if (!plan.run(caller, engine, entry)) return false;
  for (const [generic, numbers] of plan.standIns)
    for (let i = 0; i < numbers.length; i++) generic[i] = numbers[i];
  return true;
}
