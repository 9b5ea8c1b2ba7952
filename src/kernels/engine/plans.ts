/**
 * What all plans have in common. Each is written in the order in which the C++ reads it.
 *
 * An engine may decline a plan, as where a result does not fit its dtype. The result is then partly
 * written, and the plain kernels have to give the answer or the error.
 */

import type { Walk } from '../../core/axes.js';
import type { Data, DType, TypedArray } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { type Source, whileReading } from '../../core/lazy/source.js';
import { allocate } from '../../core/memory.js';
import { currentEngine, threadsOn } from './current.js';
import { PlanWriter, type Scalar } from './encode.js';
import type { CompiledEngine, Entry } from './engine.js';
import { type Access, areWithinReach, type PlainArrays, writeInputs } from './inputs.js';
import { compiles, Program } from './program.js';

/** With fewer elements than this, making a plan takes longer than the plain kernels do. */
export const LEAST_FOR_ENGINE = 128;

/** What every entry point is given, as in read/reading.h: some expressions, and a walk over their arrays. */
export interface Reading extends Access {
  readonly engine: CompiledEngine;
  readonly program: Program;
}

/** A buffer that the index of a walk points into. A generic one gets numbers. */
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
  source: Source,
  walk: Walk,
  plainArrays?: PlainArrays,
): Reading | undefined {
  const engine = compiles(source.roots, plainArrays !== undefined) && currentEngine();
  if (!engine) return undefined;
  const program = new Program(source.operandOf);
  for (const root of source.roots) program.add(root);
  const reading = { source, walk, plainArrays, engine, program };
  return areWithinReach(program.inputs, walk) ? reading : undefined;
}

/** What an entry point reads after the outputs. An expression is one of the source's roots. */
export type Item = Scalar | TypedArray | Expression;

/** False without a reading, or if the engine declines. */
export function runPlan(
  reading: Reading | undefined,
  entry: Entry,
  outputs: readonly Output[],
  items: readonly Item[],
): boolean {
  if (!reading) return false;
  const { source, engine, program } = reading;
  const buffers = outputs.map(({ dtype, data }) =>
    dtype === 'generic' ? allocate(source.caller, 'float64', data.length) : (data as TypedArray),
  );
  return whileReading(source, () => {
    const plan = new PlanWriter();
    plan.number(threadsOn(engine));
    if (!writeInputs(plan, reading, program.inputs)) return false;
    program.write(plan);
    plan.number(outputs.length);
    for (let i = 0; i < outputs.length; i++) {
      plan.write(outputs[i].dtype === 'generic' ? 'float64' : outputs[i].dtype);
      plan.write(buffers[i]);
    }
    for (const item of items)
      plan.write(typeof item !== 'object' || ArrayBuffer.isView(item) ? item : program.add(item));
    if (!plan.run(source.caller, engine, entry)) return false;
    for (const [k, { data }] of outputs.entries())
      for (let i = 0; data !== buffers[k] && i < data.length; i++) data[i] = buffers[k][i];
    return true;
  });
}
