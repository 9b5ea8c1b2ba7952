/** Says where the elements that a walk reads lie, as read/view.h takes it. */

import type { Axis } from '../../core/axes.js';
import type { TypedArray } from '../../core/dtypes.js';
import { isColumn, type Leaf, type Segment } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import type { PlanWriter } from './encode.js';

/** An array of a program: the values of a leaf, or the bitmap of those that are not null. */
export interface Input {
  readonly leaf: Leaf;
  /** Its number in the axes of the walk. */
  readonly operand: number;
  readonly part: 'values' | 'validity';
}

/** The axes of a walk, and where each operand starts. The last operand is an index, and no array. */
export interface Walk {
  readonly axes: readonly Axis[];
  readonly offsets: readonly number[];
}

/** What a plain array has to hold for an engine to read it, as float64. A null is then NaN. */
export type PlainArrays = 'numbers' | 'numbers or nulls';

/** A column that is not stored is copied first, if the walk takes a fair share of no more than this. */
const MOST_COPIED = 2 ** 22;
const MOST_COPIED_AN_ELEMENT = 4;

/** The lowest address that a walk gives an operand. */
function lowestOf({ axes, offsets }: Walk, operand: number): number {
  let start = offsets[operand];
  for (const { size, strides } of axes) start += Math.min((size - 1) * strides[operand], 0);
  return start;
}

/** How many addresses there are from that to the highest. */
function spanOf({ axes }: Walk, operand: number): number {
  let count = 1;
  for (const { size, strides } of axes) count += (size - 1) * Math.abs(strides[operand]);
  return count;
}

/** Whether an engine can be given all that the walk reads of the inputs. */
export function areWithinReach(inputs: readonly Input[], walk: Walk): boolean {
  return inputs.every(({ leaf: { data }, operand }) => {
    if (ArrayBuffer.isView(data) || (isColumn(data) && data.stored)) return true;
    const elements = walk.axes.reduce((length, { size }) => length * size, 1);
    const most = isColumn(data) ? MOST_COPIED : Infinity;
    return spanOf(walk, operand) <= Math.min(most, MOST_COPIED_AN_ELEMENT * elements);
  });
}

/** Fills `to` from item `start` on. False at an item that is not as `allowed`. */
function copyNumbers(
  items: readonly unknown[],
  start: number,
  to: Float64Array,
  allowed: PlainArrays | undefined,
): boolean {
  for (let i = 0; i < to.length; i++) {
    const item = items[start + i];
    if (typeof item === 'number') to[i] = item;
    else if (allowed === 'numbers or nulls' && (item === null || item === undefined)) to[i] = NaN;
    else return false;
  }
  return true;
}

function segmentsOf(
  caller: string,
  { leaf: { dtype, data }, operand, part }: Input,
  walk: Walk,
  plainArrays: PlainArrays | undefined,
): Segment[] | undefined {
  const start = lowestOf(walk, operand);
  const length = spanOf(walk, operand);
  if (ArrayBuffer.isView(data)) return [{ length, offset: start, buffer: data }];
  if (!isColumn(data)) {
    const buffer = allocate(caller, 'float64', length);
    return copyNumbers(data, start, buffer, plainArrays)
      ? [{ length, offset: 0, buffer }]
      : undefined;
  }
  const { stored } = data;
  if (stored) return ((part === 'validity' && stored.validity) || stored.segments)(start, length);
  const buffer = allocate(caller, dtype, length) as TypedArray;
  data.copy(start, length, buffer, 0);
  return [{ length, offset: 0, buffer }];
}

function typeOf({ leaf: { dtype, data }, part }: Input): string {
  const type = part === 'validity' ? 'bit' : (isColumn(data) && data.stored?.type) || dtype;
  if (type === 'generic') return 'float64';
  return type === 'uint8c' ? 'uint8' : type;
}

/** Writes a list with a number for each input and then for the index, from one for each operand. */
function writeOperands(
  plan: PlanWriter,
  inputs: readonly Input[],
  numbers: readonly number[],
): void {
  plan.number(inputs.length + 1);
  for (const { operand } of inputs) plan.number(numbers[operand]);
  plan.number(numbers[numbers.length - 1]);
}

/** Writes the walk over a program's inputs. */
export function writeWalk(
  plan: PlanWriter,
  inputs: readonly Input[],
  { axes, offsets }: Walk,
): void {
  writeOperands(plan, inputs, offsets);
  plan.number(axes.length);
  for (const { size, strides } of axes) {
    plan.number(size);
    writeOperands(plan, inputs, strides);
  }
}

/** Writes, for each input, the segments that hold what the walk reads, from its lowest address on. False if a plain array holds something else. */
export function writeViews(
  caller: string,
  plan: PlanWriter,
  inputs: readonly Input[],
  walk: Walk,
  plainArrays: PlainArrays | undefined,
): boolean {
  plan.number(inputs.length);
  for (const input of inputs) {
    const segments = segmentsOf(caller, input, walk, plainArrays);
    if (!segments) return false;
    plan.name(typeOf(input));
    plan.number(segments.length);
    for (const { length, offset, buffer } of segments) {
      plan.number(length);
      plan.number(offset);
      plan.flag(buffer !== undefined);
      if (buffer) plan.buffer(buffer);
    }
  }
  return true;
}
