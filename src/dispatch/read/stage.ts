/**
 * Puts blocks of expressions where SIMD kernels can read them. An array that a kernel takes as it is
 * only has to be within reach. Anything else, a conversion, a step or a mask included, is computed by
 * one generated loop into packed runs.
 */
import { type DType, sizeOf } from '../../core/dtypes.js';
import { type Expression, fitsFloat32, isExact } from '../../core/lazy/expression.js';
import { wasmMemoryOf } from '../../core/memory.js';
import { loopOf } from '../../kernels/simd/generator/cache.js';
import { PARAMETER_BYTES } from '../../kernels/simd/generator/generate.js';
import { type Workspace, workspaceOf } from '../../kernels/simd/loader.js';
import { BLOCKS, OVERHANG } from '../../kernels/simd/scratch.js';
import { type BoundProgram, programOf } from './program.js';
import type { Offsets, Source } from './source.js';
import { leafStagerOf, type Passage, passageOf, type Staged } from './stage-leaf.js';

/** A dtype with its elements side by side, or `spaced` for float64 elements a few places apart. */
export type Format = DType | 'spaced';

/** What happens to a block before a kernel reads it. */
export type Staging = 'none' | 'copy' | 'convert';

export interface Wanted {
  readonly expression: Expression;
  /** Has an entry for each format that will do. float64 does for whatever fits no other. */
  readonly formats: Partial<Record<Format, unknown>>;
}

export interface StageRequest {
  readonly wanted: readonly Wanted[];
  /** The step of each operand along a run. */
  readonly strides: Offsets;
  /** For each kind of staging, how many bytes a block should take up. By default it stays in cache. */
  readonly bytes?: Readonly<Record<Staging, number>>;
  /** A condition, of which `stage` says whether it held anywhere in the block. */
  readonly probe?: Expression | undefined;
  /** By default, that of the largest array that has its own, or else the common one. */
  readonly workspace?: Workspace | undefined;
}

export interface StagedValue extends Staged {
  readonly format: Format;
  /** The bytes between the elements of a run. */
  readonly gap: number;
}

export interface Stager {
  /** Blocks use its scratch from `BLOCKS` on. */
  readonly workspace: Workspace;
  readonly staging: Staging;
  /** The most elements in a block. */
  readonly capacity: number;
  /** Where each value that was wanted lies after `stage`. A computed one has no gap between runs. */
  readonly values: readonly StagedValue[];
  /** Stages `rows` runs of `n` elements. Returns whether the probe held for any. */
  stage(start: Offsets, rows: number, rowStrides: Offsets, n: number): boolean;
}

/** Fewer elements than this do not repay the way into WebAssembly. */
export const LEAST_FOR_SIMD = 128;
/** A block of this size stays in the second-level cache, once it has been copied or read. */
export const CACHED_BYTES = 256 * 1024;
/** Drivers can count on blocks of this many elements. */
const LEAST_CAPACITY = 1024;
/** The last load of a kernel may reach one such step past the block. */
const WIDEST_SPACED = 16;

const aligned = (bytes: number): number => Math.ceil(bytes / 64) * 64;

/** The format in which a kernel can take an array as it has been staged, if there is one. */
function ownFormatOf({ dtype, stride }: Passage, formats: Wanted['formats']): Format | undefined {
  const isSpaced = dtype === 'float64' && stride > 1 && stride <= WIDEST_SPACED;
  const format = isSpaced ? 'spaced' : stride === 1 ? dtype : undefined;
  return format && formats[format] ? format : undefined;
}

function computedFormatOf({ expression, formats }: Wanted): DType {
  if (expression.dtype === 'bool' && formats.bool) return 'bool';
  return fitsFloat32(expression) && formats.float32 ? 'float32' : 'float64';
}

/** Makes the function that runs a generated loop, whose parameters and constants go at `address`. */
function loopRunner(
  { program, operands, constants }: BoundProgram,
  workspace: Workspace,
  address: number,
  inputs: readonly StagedValue[],
  outputs: readonly StagedValue[],
): ((rows: number, n: number) => boolean) | undefined {
  const loop = loopOf(program, workspace);
  if (!loop) return undefined;
  const stored = new Float64Array(workspace.buffer, address, constants.length);
  const streams = [
    ...operands.map((operand) => inputs[operand]),
    ...constants.map((_, i) => ({ address: address + 8 * i, rowStep: 0, gap: 0 })),
    ...outputs,
  ];
  const parametersAt = address + stored.byteLength;
  const parameters = new Int32Array(workspace.buffer, parametersAt, 3 * streams.length);
  return (rows, n) => {
    // Another stager may have used the scratch since the last block.
    for (let i = 0; i < constants.length; i++) stored[i] = constants[i];
    for (const output of outputs) output.rowStep = n * output.gap;
    for (let i = 0; i < streams.length; i++) {
      parameters[3 * i] = streams[i].address;
      parameters[3 * i + 1] = streams[i].rowStep;
      parameters[3 * i + 2] = streams[i].gap;
    }
    return loop(parametersAt, rows, n) !== 0;
  };
}

function stagerIn(workspace: Workspace, source: Source, request: StageRequest): Stager | undefined {
  const { wanted, strides, probe } = request;
  const passages = source.leaves.map((leaf, i) => passageOf(leaf, strides[i], workspace));
  const inputs = passages.map(
    ({ dtype, stride }): StagedValue => ({
      format: dtype,
      gap: stride * sizeOf(dtype),
      address: 0,
      rowStep: 0,
    }),
  );
  const used = new Set<number>();
  const outputs: (StagedValue & { expression: Expression; dtype: DType })[] = [];
  const values = wanted.map((value): StagedValue => {
    const { expression, formats } = value;
    const operand = expression.kind === 'leaf' ? source.operandOf(expression) : -1;
    const format = operand < 0 ? undefined : ownFormatOf(passages[operand], formats);
    if (format) {
      used.add(operand);
      return Object.assign(inputs[operand], { format });
    }
    const dtype = computedFormatOf(value);
    const known = outputs.find((other) => other.expression === expression && other.dtype === dtype);
    const output = { expression, dtype, format: dtype, gap: sizeOf(dtype), address: 0, rowStep: 0 };
    return known ?? outputs[outputs.push(output) - 1];
  });
  const bound =
    outputs.length > 0 || probe ? programOf(source, passages, outputs, probe) : undefined;
  for (const operand of bound?.operands ?? []) used.add(operand);
  const operands = [...used];

  // The scratch holds the loop's parameters, then each output, then each array that is brought in.
  const ways = operands.map((operand) => passages[operand].way);
  const staging =
    bound || ways.includes('gathered') ? 'convert' : ways.includes('copied') ? 'copy' : 'none';
  const rooms = [
    ...outputs.map(({ gap }) => gap),
    ...operands.map((operand) => passages[operand].room),
  ];
  const streams = (bound?.program.inputs.length ?? 0) + outputs.length;
  let next = workspace.scratch + BLOCKS + aligned(streams * (8 + PARAMETER_BYTES));
  const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
  const fitting = (workspace.end - OVERHANG - next - 64 * rooms.length) / sum(rooms);
  if (!(fitting >= LEAST_CAPACITY)) return undefined;
  const sizes = [...outputs, ...operands.map((operand) => inputs[operand])].map(
    ({ format, gap }) =>
      bound ? Math.min(Math.abs(gap), sizeOf(format === 'spaced' ? 'float64' : format)) : gap,
  );
  const preferred = Math.max(
    LEAST_CAPACITY,
    (request.bytes?.[staging] ?? CACHED_BYTES) / (sum(sizes) || 1),
  );
  const capacity = 16 * Math.floor(Math.min(fitting, preferred) / 16);
  const take = (room: number): [address: number, bytes: number] => {
    const bytes = room && aligned(room * capacity);
    next += bytes;
    return [next - bytes, bytes];
  };
  for (const output of outputs) [output.address] = take(output.gap);
  const stages = operands.map((i) =>
    leafStagerOf(source.caller, source.leaves[i], strides[i], workspace, ...take(passages[i].room)),
  );
  const runLoop =
    bound && loopRunner(bound, workspace, workspace.scratch + BLOCKS, inputs, outputs);
  if (bound && !runLoop) return undefined;
  return {
    workspace,
    staging,
    capacity,
    values,
    stage(start, rows, rowStrides, n) {
      for (let k = 0; k < operands.length; k++) {
        const operand = operands[k];
        stages[k](start[operand], rows, rowStrides[operand], n, inputs[operand]);
      }
      return runLoop?.(rows, n) ?? false;
    },
  };
}

/** `undefined` where WebAssembly is not to be had, or an expression is too large or needs JavaScript. */
export function stagerOf(source: Source, request: StageRequest): Stager | undefined {
  const { wanted, probe } = request;
  if (wanted.some(({ expression }) => isExact(expression)) || (probe && isExact(probe)))
    return undefined;
  if (request.workspace) return stagerIn(request.workspace, source, request);
  // Looking at one array can take a memory from the next, so all are looked at before one is chosen.
  const resident = source.leaves.filter(
    ({ data }) => ArrayBuffer.isView(data) && wasmMemoryOf(data),
  );
  const wasmMemory =
    resident.length > 0 ? wasmMemoryOf(resident[0].data as ArrayBufferView) : undefined;
  const own = wasmMemory && workspaceOf(wasmMemory);
  const stager = own && stagerIn(own, source, request);
  const common = stager ? undefined : workspaceOf();
  return common ? stagerIn(common, source, request) : stager;
}
