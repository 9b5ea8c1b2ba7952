/** Describes expressions to the code generator, and runs the loop that it makes. */

import type { DType } from '../../core/dtypes.js';
import { type Expression, nodesOf } from '../../core/lazy/expression.js';
import { loopOf } from '../../kernels/simd/generator/cache.js';
import type { Program, Stream } from '../../kernels/simd/generator/generate.js';
import { PARAMETER_BYTES } from '../../kernels/simd/generator/generate.js';
import { GROUP, type Totals } from '../../kernels/simd/generator/totals.js';
import type { Workspace } from '../../kernels/simd/loader.js';
import type { Source } from './source.js';
import type { Passage, StagedValue } from './stage-leaf.js';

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
  { probe, totals }: { probe?: Expression | undefined; totals?: Totals | undefined },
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
      totals,
      probe: probe && numberOf(probe),
    },
  };
}

/** The scratch that a loop needs for its constants and parameters. */
export function parameterBytesOf({ program: { inputs, outputs } }: BoundProgram): number {
  return 64 * Math.ceil(((inputs.length + outputs.length) * (8 + PARAMETER_BYTES)) / 64);
}

/** Makes the function that runs the loop on a block that has been staged. Its parameters go at `address`. */
export function loopRunnerOf(
  { program, operands, constants }: BoundProgram,
  workspace: Workspace,
  address: number,
  inputs: readonly StagedValue[],
  outputs: readonly StagedValue[],
): ((rows: number, n: number) => boolean) | undefined {
  const loop = loopOf(program, workspace);
  if (!loop) return undefined;
  const { buffer } = workspace;
  const { totals } = program;
  const floats = new Float64Array(buffer, address, (workspace.end - address) / 8);
  const streams = [
    ...operands.map((operand) => inputs[operand]),
    ...constants.map((_, i) => ({ address: address + 8 * i, rowStep: 0, gap: 0 })),
    ...outputs,
  ];
  const parametersAt = address + 8 * constants.length;
  const parameters = new Int32Array(buffer, parametersAt, 3 * streams.length);
  return (rows, n) => {
    // Another stager may have used the scratch since the last block.
    for (let i = 0; i < constants.length; i++) floats[i] = constants[i];
    for (const output of outputs) {
      output.rowStep = output.gap * (totals === 'along' ? Math.ceil(n / GROUP.along) : n);
      const first = (output.address - address) / 8;
      if (totals === 'across') floats.fill(0, first, first + n * Math.ceil(rows / GROUP.across));
    }
    for (let i = 0; i < streams.length; i++) {
      parameters[3 * i] = streams[i].address;
      parameters[3 * i + 1] = streams[i].rowStep;
      parameters[3 * i + 2] = streams[i].gap;
    }
    return loop(parametersAt, rows, n) !== 0;
  };
}
