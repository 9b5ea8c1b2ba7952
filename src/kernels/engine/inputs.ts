/** Says where the elements that a walk reads lie, as read/view.h takes it. */

import type { Axis, Offsets, Walk } from '../../core/axes.js';
import type { TypedArray } from '../../core/dtypes.js';
import { isColumn, type Leaf, type Segment } from '../../core/lazy/expression.js';
import type { Source } from '../../core/lazy/source.js';
import { allocate } from '../../core/memory.js';
import { lengthOf } from '../../core/shape.js';
import type { PlanWriter } from './encode.js';

/** An array of a program: the values of a leaf, or the bitmap of those that are not null. */
export interface Input {
  readonly leaf: Leaf;
  /** Its number in the axes of the walk. */
  readonly operand: number;
  readonly part: 'values' | 'validity';
}

/** What a plain array has to hold for an engine to read it, as float64. A null is then NaN. */
export type PlainArrays = 'numbers' | 'numbers or nulls';

/** What is read, and in what order. */
export interface Access {
  readonly source: Source;
  readonly walk: Walk;
  readonly plainArrays: PlainArrays | undefined;
}

/** A column that is not stored is copied first, if the walk takes a fair share of no more than this. */
const MOST_COPIED = 2 ** 22;
const MOST_COPIED_AN_ELEMENT = 4;

/** The lowest address that a walk gives an operand, and how many there are from that to the highest. */
function spanOf(walk: Walk, operand: number): [start: number, length: number] {
  let [start, length] = [walk.offsets[operand], 1];
  for (const { size, strides } of allAxes(walk)) {
    start += Math.min((size - 1) * strides[operand], 0);
    length += (size - 1) * Math.abs(strides[operand]);
  }
  return [start, length];
}

const allAxes = ({ kept, lanes, reduced, run }: Walk): Axis[] => [...kept, lanes, ...reduced, run];

/** Whether an engine can be given all that the walk reads of the inputs. */
export function areWithinReach(inputs: readonly Input[], walk: Walk): boolean {
  return inputs.every(({ leaf: { data }, operand }) => {
    if (ArrayBuffer.isView(data) || (isColumn(data) && data.stored)) return true;
    const elements = lengthOf(allAxes(walk).map(({ size }) => size));
    const most = isColumn(data) ? MOST_COPIED : Infinity;
    return spanOf(walk, operand)[1] <= Math.min(most, MOST_COPIED_AN_ELEMENT * elements);
  });
}

/** `undefined` at an item of a plain array that is not as the reading allows. */
function segmentsOf({ source, walk, plainArrays }: Access, input: Input): Segment[] | undefined {
  const { dtype, data } = input.leaf;
  const [start, length] = spanOf(walk, input.operand);
  if (ArrayBuffer.isView(data)) return [{ length, offset: start, buffer: data }];
  if (isColumn(data)) {
    const { stored } = data;
    if (stored)
      return ((input.part === 'validity' && stored.validity) || stored.segments)(start, length);
    const buffer = allocate(source.caller, dtype, length) as TypedArray;
    data.copy(start, length, buffer, 0);
    return [{ length, offset: 0, buffer }];
  }
  const buffer = allocate(source.caller, 'float64', length);
  return copyNumbers(data, start, buffer, plainArrays === 'numbers or nulls')
    ? [{ length, offset: 0, buffer }]
    : undefined;
}

function copyNumbers(items: unknown[], start: number, to: Float64Array, nulls: boolean): boolean {
  for (let i = 0; i < to.length; i++) {
    const item = items[start + i];
    if (typeof item === 'number') to[i] = item;
    else if (nulls && (item === null || item === undefined)) to[i] = NaN;
    else return false;
  }
  return true;
}

function typeOf({ leaf: { dtype, data }, part }: Input): string {
  const type = part === 'validity' ? 'bit' : (isColumn(data) && data.stored?.type) || dtype;
  if (type === 'generic') return 'float64';
  return type === 'uint8c' ? 'uint8' : type;
}

/** Writes the walk, and the segments that hold what it reads. False if a plain array holds something else. */
export function writeInputs(plan: PlanWriter, access: Access, inputs: readonly Input[]): boolean {
  const { walk } = access;
  const writeOperands = (numbers: Offsets): void => {
    plan.number(inputs.length + 1);
    for (const { operand } of inputs) plan.number(numbers[operand]);
    plan.number(numbers[numbers.length - 1]);
  };
  const axes = allAxes(walk);
  writeOperands(walk.offsets);
  plan.number(axes.length);
  for (const { size, strides } of axes) {
    plan.number(size);
    writeOperands(strides);
  }
  plan.number(walk.kept.length + 1);
  plan.write(walk.across);
  for (const input of inputs) {
    const segments = segmentsOf(access, input);
    if (!segments) return false;
    plan.write(typeOf(input));
    plan.number(segments.length);
    for (const { length, offset, buffer } of segments) {
      plan.number(length);
      plan.number(offset);
      plan.write(buffer);
    }
  }
  return true;
}
