/** Calls a user's function on the elements of some arrays. */

import { forEachPlace, type Offsets } from '../../core/axes.js';
import { cast } from '../../core/cast.js';
import type { Callback } from '../../core/checks.js';
import type { View } from '../../core/copy.js';
import { holdsNumbers } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { type Source, sourceOf, whileReading } from '../../core/lazy/source.js';
import { castingWriterOf, writerOf } from '../../core/transfer.js';
import { forEachRun, sweepOf } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { runReaderOf } from '../read/reader.js';

const RUN = 1024;

type Values = Float64Array | unknown[];

/** Makes a function that gives a run of the elements as they are, in a buffer that it reuses. */
function valuesReader(
  source: Source,
  expression: Expression,
  strides: Offsets,
  length: number,
): (n: number, start: Offsets) => Values {
  if (holdsNumbers(expression.dtype) && expression.dtype !== 'bool') {
    const numbers = new Float64Array(length);
    const read = runReaderOf(source, expression);
    return (n, start) => {
      read(n, strides, start, numbers, 0);
      return numbers;
    };
  }
  const values: unknown[] = [];
  const read = elementReaderOf(source, expression);
  return (n, start) => {
    forEachPlace(n, strides, start, (at, i) => {
      values[i] = read(at);
    });
    return values;
  };
}

/** Calls `fn` `n` times. Results that are numbers go to `numbers`, and the others through `convert`. */
function callEach(
  n: number,
  fn: Callback,
  operands: Values[],
  to: Values,
  convert: (result: unknown) => unknown,
): void {
  const [a, b, c] = operands;
  const count = operands.length;
  for (let i = 0; i < n; i++) {
    // Spreading the arguments would take longer than most functions do.
    let result: unknown;
    if (count <= 2) result = count === 1 ? fn(a[i]) : fn(a[i], b[i]);
    else result = count === 3 ? fn(a[i], b[i], c[i]) : fn(...elementsAt(operands, i));
    to[i] = typeof result === 'number' ? result : convert(result);
  }
}

function elementsAt(operands: Values[], i: number): unknown[] {
  return operands.map((values) => values[i]);
}

export function mapInto(
  caller: string,
  fn: Callback,
  operands: readonly Expression[],
  result: View,
): void {
  const { dtype, data } = result;
  const source = sourceOf(caller, result.shape, operands);
  const sweep = sweepOf(source, result);
  const { size, strides } = sweep.run;
  const last = source.leaves.length;
  const length = Math.min(size, RUN);
  const readers = operands.map((operand) => valuesReader(source, operand, strides, length));
  const results = holdsNumbers(dtype) ? new Float64Array(length) : [];
  const convert = (value: unknown): unknown => cast(caller, value, dtype);
  const write = (holdsNumbers(dtype) ? writerOf : castingWriterOf)(caller, dtype, data);
  whileReading(source, () =>
    forEachRun(sweep, length, (start, n) => {
      const values = readers.map((read) => read(n, start));
      callEach(n, fn, values, results, convert);
      write(n, results as Float64Array, 0, start[last], strides[last]);
    }),
  );
}
