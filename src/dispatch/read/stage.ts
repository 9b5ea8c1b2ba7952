/**
 * Puts blocks of expressions where SIMD kernels can read them. An array that a kernel takes as it is
 * only has to be within reach. Anything else, a conversion, a step or a mask included, is evaluated
 * into packed runs.
 */

import { type DType, sizeOf, storage, type TypedArray } from '../../core/dtypes.js';
import { type Expression, fitsFloat32, isExact } from '../../core/lazy/expression.js';
import { wasmMemoryOf } from '../../core/memory.js';
import { type Workspace, workspaceOf } from '../../kernels/simd/loader.js';
import { BLOCKS, OVERHANG } from '../../kernels/simd/scratch.js';
import { evaluateRuns, evaluatorOf } from './compiled.js';
import { plainRunReaderOf } from './reader.js';
import { isGuarded } from './selection.js';
import { moved, type Offsets, type Source } from './source.js';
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
}

export interface StageRequest {
  readonly wanted: readonly Wanted[];
  /** The step of each operand along a run. */
  readonly strides: Offsets;
  /** For each kind of staging, how many bytes a block should take up. By default it stays in cache. */
  readonly bytes?: Readonly<Record<Staging, number>> | undefined;
  /** A condition, of which `stage` says whether it held anywhere in the block. */
  readonly probe?: Expression | undefined;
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

/** Stages one value of a block. */
type Stage = (start: Offsets, rows: number, rowStrides: Offsets, n: number) => void;

/** Fewer elements than this do not repay the way into WebAssembly. */
export const LEAST_FOR_SIMD = 128;
/** A block of this size stays in the second-level cache, once it has been copied or read. */
const CACHED_BYTES = 256 * 1024;
/** Drivers can count on blocks of this many elements. */
const LEAST_CAPACITY = 1024;
/** The last load of a kernel may reach one such step past the block. */
const WIDEST_SPACED = 16;

/** The format in which a kernel can take an array as it has been staged, if there is one. */
function ownFormatOf({ dtype, stride }: Passage, { formats }: Wanted): Format | undefined {
  const isSpaced = dtype === 'float64' && stride > 1 && stride <= WIDEST_SPACED;
  const format = isSpaced ? 'spaced' : stride === 1 ? dtype : undefined;
  return format && formats[format] ? format : undefined;
}

function computedFormatOf({ expression, formats }: Wanted): DType {
  if (expression.dtype === 'bool' && formats.bool) return 'bool';
  return fitsFloat32(expression) && formats.float32 ? 'float32' : 'float64';
}

/** Evaluates each block into `data`, where `value` says that it lies. */
function computedStage(
  source: Source,
  expression: Expression,
  strides: Offsets,
  value: StagedValue,
  data: TypedArray,
): Stage {
  const evaluate = evaluatorOf(source, expression);
  const read = plainRunReaderOf(source, expression);
  const output = { dtype: value.format as DType, data };
  let run = new Float64Array(0);
  return (start, rows, rowStrides, n) => {
    value.rowStep = n * value.gap;
    if (
      evaluate &&
      evaluateRuns(source, evaluate, start, [rows, rowStrides], [n, strides], output, 0)
    )
      return;
    if (run.length !== n) run = new Float64Array(n);
    for (let row = 0; row < rows; row++) {
      read(n, strides, moved(start, rowStrides, row), run, 0);
      (data as Float64Array).set(run, row * n);
    }
  };
}

/** How a value is staged: as an array of the source that a kernel takes as it is, or else computed. */
function placeOf(source: Source, wanted: Wanted, strides: Offsets, workspace: Workspace) {
  const { expression } = wanted;
  const operand = expression.kind === 'leaf' ? source.operandOf(expression) : -1;
  const passage =
    operand < 0 ? undefined : passageOf(source.leaves[operand], strides[operand], workspace);
  const own = passage && ownFormatOf(passage, wanted);
  if (passage && own) {
    const { way, dtype, stride, room } = passage;
    const staging: Staging = way === 'resident' ? 'none' : way === 'copied' ? 'copy' : 'convert';
    return { expression, operand, staging, room, format: own, gap: stride * sizeOf(dtype) };
  }
  const format = computedFormatOf(wanted);
  return {
    expression,
    operand: -1,
    staging: 'convert',
    room: sizeOf(format),
    format,
    gap: sizeOf(format),
  };
}

function stagerIn(workspace: Workspace, source: Source, request: StageRequest): Stager | undefined {
  const { strides, probe } = request;
  const wanted = [
    ...request.wanted,
    ...(probe ? [{ expression: probe, formats: { bool: true } }] : []),
  ];
  const places = wanted.map((value) => placeOf(source, value, strides, workspace));
  const stagings = places.map((place) => place.staging);
  const staging = (['convert', 'copy'] as const).find((kind) => stagings.includes(kind)) ?? 'none';
  // For each element of a block: the bytes of scratch that it needs, and those that pass through the cache.
  const room = places.reduce((bytes, place) => bytes + place.room, 0);
  const touched = places.reduce((bytes, place) => bytes + place.gap, 0);
  let next = workspace.scratch + BLOCKS;
  const fitting = (workspace.end - OVERHANG - next - 64 * places.length) / room;
  if (!(fitting >= LEAST_CAPACITY)) return undefined;
  const preferred = Math.max(LEAST_CAPACITY, (request.bytes?.[staging] ?? CACHED_BYTES) / touched);
  const capacity = 16 * Math.floor(Math.min(fitting, preferred) / 16);

  const values: StagedValue[] = [];
  const stages = places.map(({ expression, operand, room, format, gap }): Stage => {
    const value = { format, gap, address: next, rowStep: 0 };
    const bytes = room && 64 * Math.ceil((room * capacity) / 64);
    values.push(value);
    next += bytes;
    if (operand < 0) {
      const data = new storage[format as 'float64'](workspace.buffer, value.address, capacity);
      return computedStage(source, expression, strides, value, data);
    }
    const { caller, leaves } = source;
    const stage = leafStagerOf(
      caller,
      leaves[operand],
      strides[operand],
      workspace,
      value.address,
      bytes,
    );
    return (start, rows, rowStrides, n) =>
      stage(start[operand], rows, rowStrides[operand], n, value);
  });
  const truths = probe && (values.pop() as StagedValue);
  return {
    workspace,
    staging,
    capacity,
    values,
    stage(start, rows, rowStrides, n) {
      for (const stage of stages) stage(start, rows, rowStrides, n);
      return (
        truths !== undefined &&
        new Uint8Array(workspace.buffer, truths.address, rows * n).includes(1)
      );
    },
  };
}

/** `undefined` where WebAssembly is not to be had, or an expression has to be read an element at a time. */
export function stagerOf(source: Source, request: StageRequest): Stager | undefined {
  const { wanted, probe } = request;
  const isByElements = (expression: Expression): boolean =>
    isExact(expression) && isGuarded(expression);
  if (wanted.some(({ expression }) => isByElements(expression)) || (probe && isByElements(probe)))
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
