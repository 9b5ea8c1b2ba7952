/**
 * Puts blocks of expressions where SIMD kernels can read them. An array that a kernel takes as it is
 * only has to be within reach. Anything else, a conversion, a step or a mask included, is computed by
 * one generated loop into packed runs.
 */

import { type DType, sizeOf } from '../../core/dtypes.js';
import { type Expression, fitsFloat32, isExact } from '../../core/lazy/expression.js';
import { wasmMemoryOf } from '../../core/memory.js';
import { GROUP, type Totals } from '../../kernels/simd/generator/totals.js';
import { type Workspace, workspaceOf } from '../../kernels/simd/loader.js';
import { BLOCKS, MOST_LANES, OVERHANG } from '../../kernels/simd/scratch.js';
import { type Computed, loopRunnerOf, parameterBytesOf, programOf } from './program.js';
import type { Offsets, Source } from './source.js';
import {
  type Format,
  leafStagerOf,
  type Passage,
  passageOf,
  type StagedValue,
} from './stage-leaf.js';

/** What happens to a block before a kernel reads it. */
export type Staging = 'none' | 'copy' | 'convert';

export interface Wanted {
  readonly expression: Expression;
  /** Has an entry for each format that will do. float64 does for whatever fits no other. */
  readonly formats: Partial<Record<Format, unknown>>;
  /** An array that has one element for a whole run will do as it is, with a `gap` of 0. */
  readonly mayRepeat?: boolean | undefined;
}

export interface StageRequest {
  readonly wanted: readonly Wanted[];
  /** The step of each operand along a run. */
  readonly strides: Offsets;
  /** For each kind of staging, how many bytes a block should take up. By default it stays in cache. */
  readonly bytes?: Readonly<Record<Staging, number>> | undefined;
  /** A condition, of which `stage` says whether it held anywhere in the block. */
  readonly probe?: Expression | undefined;
  /** Each value is added up in groups, and its totals are staged in its place, as float64. */
  readonly totals?: Totals | undefined;
  /** By default, that of the largest array that has its own, or else the common one. */
  readonly workspace?: Workspace | undefined;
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

interface Routing {
  /** For each array of the source, where it is staged, and the numbers of those that are needed. */
  readonly inputs: StagedValue[];
  readonly operands: number[];
  readonly outputs: (StagedValue & Computed)[];
  readonly values: StagedValue[];
}

/** Fewer elements than this do not repay the way into WebAssembly. */
export const LEAST_FOR_SIMD = 128;
/** A block of this size stays in the second-level cache, once it has been copied or read. */
export const CACHED_BYTES = 256 * 1024;
/**
 * For a block that is read only once, the cost of each block counts for more than the cache does. This is
 * no multiple of a page: some processors copy slowly at one offset, which every block would then share.
 */
export const STREAMED_BYTES = 2_000_000;
/** Drivers can count on blocks of this many elements. */
const LEAST_CAPACITY = 1024;
/** The last load of a kernel may reach one such step past the block. */
const WIDEST_SPACED = 16;

/** The format in which a kernel can take an array as it has been staged, if there is one. */
function ownFormatOf(
  { dtype, stride }: Passage,
  { formats, mayRepeat }: Wanted,
): Format | undefined {
  const isSpaced = dtype === 'float64' && stride > 1 && stride <= WIDEST_SPACED;
  const format = isSpaced
    ? 'spaced'
    : stride === 1 || (stride === 0 && mayRepeat)
      ? dtype
      : undefined;
  return format && formats[format] ? format : undefined;
}

function computedFormatOf({ expression, formats }: Wanted): DType {
  if (expression.dtype === 'bool' && formats.bool) return 'bool';
  return fitsFloat32(expression) && formats.float32 ? 'float32' : 'float64';
}

/** Says where each value will come from: an array of the source as it is staged, or an output of the loop. */
function routeValues(
  source: Source,
  { wanted, totals }: StageRequest,
  passages: readonly Passage[],
): Routing {
  const inputs: StagedValue[] = [];
  for (const { dtype, stride } of passages)
    inputs.push({ format: dtype, gap: stride * sizeOf(dtype), address: 0, rowStep: 0 });
  const routing: Routing = { inputs, outputs: [], values: [], operands: [] };
  const { outputs, values, operands } = routing;
  for (const value of wanted) {
    const { expression } = value;
    const operand = expression.kind === 'leaf' && !totals ? source.operandOf(expression) : -1;
    const format = operand < 0 ? undefined : ownFormatOf(passages[operand], value);
    if (format) {
      inputs[operand].format = format;
      values.push(inputs[operand]);
      if (!operands.includes(operand)) operands.push(operand);
      continue;
    }
    const dtype = computedFormatOf(value);
    const stored = totals ? 'float64' : dtype;
    const known = outputs.find((other) => other.expression === expression && other.dtype === dtype);
    const output = known ?? {
      expression,
      dtype,
      format: stored,
      gap: sizeOf(stored),
      address: 0,
      rowStep: 0,
    };
    if (!known) outputs.push(output);
    values.push(output);
  }
  return routing;
}

function stagerIn(workspace: Workspace, source: Source, request: StageRequest): Stager | undefined {
  const { strides, probe, totals } = request;
  const passages = source.leaves.map((leaf, i) => passageOf(leaf, strides[i], workspace));
  const routing = routeValues(source, request, passages);
  const { inputs, outputs, values, operands } = routing;
  const bound =
    outputs.length > 0 || probe ? programOf(source, passages, outputs, request) : undefined;
  if (bound) operands.push(...bound.operands.filter((operand) => !operands.includes(operand)));

  // For each element of a block: the bytes of scratch that it needs, and those that pass through the cache.
  const outputRoomOf = ({ gap }: StagedValue): number => (totals ? gap / GROUP.across : gap);
  let [room, touched] = [0, 0];
  let staging: Staging = bound ? 'convert' : 'none';
  for (const output of outputs) room = touched += outputRoomOf(output);
  for (const operand of operands) {
    const { way, dtype, stride } = passages[operand];
    room += passages[operand].room;
    touched += sizeOf(dtype) * (bound ? Math.min(Math.abs(stride), 1) : stride);
    if (way !== 'resident' && staging !== 'convert')
      staging = way === 'copied' ? 'copy' : 'convert';
  }
  // The scratch holds the loop's parameters, then each output, then each array that is brought in.
  const parametersAt = workspace.scratch + BLOCKS;
  const spare = 64 + (totals ? 8 * MOST_LANES : 0);
  let next = parametersAt + (bound ? parameterBytesOf(bound) : 0);
  const fitting =
    (workspace.end - OVERHANG - next - 64 * operands.length - spare * outputs.length) / room;
  if (!(fitting >= LEAST_CAPACITY)) return undefined;
  const preferred = Math.max(
    LEAST_CAPACITY,
    (request.bytes?.[staging] ?? CACHED_BYTES) / (touched || 1),
  );
  const capacity = 16 * Math.floor(Math.min(fitting, preferred) / 16);
  for (const output of outputs) {
    output.address = next;
    next += 64 * Math.floor((outputRoomOf(output) * capacity + spare) / 64);
  }
  const stages = operands.map((i) => {
    const bytes = passages[i].room && 64 * Math.ceil((passages[i].room * capacity) / 64);
    next += bytes;
    return leafStagerOf(
      source.caller,
      source.leaves[i],
      strides[i],
      workspace,
      next - bytes,
      bytes,
    );
  });
  const runLoop = bound && loopRunnerOf(bound, workspace, parametersAt, inputs, outputs);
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
