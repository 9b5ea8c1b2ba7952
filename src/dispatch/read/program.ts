/** Describes expressions to the code generator. */
import type { DType } from '../../core/dtypes.js';
import { type Expression, nodesOf } from '../../core/lazy/expression.js';
import type { Program, Stream } from '../../kernels/simd/generator/generate.js';
import type { Source } from './source.js';
import type { Passage } from './stage-leaf.js';

export interface Computed {
  readonly expression: Expression;
  readonly dtype: DType;
}

/** A program, whose inputs are these operands of the source, and then these constants. */
export interface BoundProgram {
  readonly program: Program;
  readonly operands: readonly number[];
  readonly constants: readonly number[];
}

function streamOf({ dtype, stride }: Passage): Stream {
  return { dtype, spacing: stride === 1 ? 'adjacent' : stride === 0 ? 'repeated' : 'stepped' };
}

/** `passages` says how each array of the source is staged. */
export function programOf(
  source: Source,
  passages: readonly Passage[],
  outputs: readonly Computed[],
  probe: Expression | undefined,
): BoundProgram {
  const nodes = nodesOf([
    ...outputs.map(({ expression }) => expression),
    ...(probe ? [probe] : []),
  ]);
  const operands: number[] = [];
  const numbers = new Map<Expression, number>();
  for (const node of nodes.filter((end) => end.kind === 'leaf')) {
    const operand = source.operandOf(node);
    if (!operands.includes(operand)) operands.push(operand);
    numbers.set(node, operands.indexOf(operand));
  }
  const constants = nodes.filter((node) => node.kind === 'constant');
  const steps = nodes.filter((node) => node.kind === 'application');
  for (const [i, node] of [...constants, ...steps].entries())
    numbers.set(node, operands.length + i);
  const numberOf = (node: Expression): number => numbers.get(node) as number;
  return {
    operands,
    constants: constants.map(({ value }) => Number(value)),
    program: {
      inputs: [
        ...operands.map((operand) => streamOf(passages[operand])),
        ...constants.map((): Stream => ({ dtype: 'float64', spacing: 'repeated' })),
      ],
      steps: steps.map((step) => ({ ...step, operands: step.operands.map(numberOf) })),
      outputs: outputs.map(({ expression, dtype }) => ({ value: numberOf(expression), dtype })),
      probe: probe && numberOf(probe),
    },
  };
}
