/** Calls a user's function on the elements of some arrays. */
import { cast } from '../../core/cast.js';
import type { Callback } from '../../core/checks.js';
import type { View } from '../../core/copy.js';
import { holdsNumbers, isBig } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import { writerOf } from '../../core/transfer.js';
import { forEachRun, sweepOf } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { runReaderOf } from '../read/reader.js';
import { type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';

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
    const at = [...start];
    for (let i = 0; i < n; i++) {
      values[i] = read(at);
      for (let operand = 0; operand < at.length; operand++) at[operand] += strides[operand];
    }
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
    const result =
      count === 1
        ? fn(a[i])
        : count === 2
          ? fn(a[i], b[i])
          : count === 3
            ? fn(a[i], b[i], c[i])
            : fn(...elementsAt(operands, i));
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
  const { size, strides } = sweep.inner;
  const last = source.leaves.length;
  const length = Math.min(size, RUN);
  const readers = operands.map((operand) => valuesReader(source, operand, strides, length));
  const keepsKind = dtype === 'generic' || isBig(dtype);
  const results: Values = keepsKind ? [] : new Float64Array(length);
  const convert = (value: unknown): unknown => cast(caller, value, dtype);
  const write = writerOf(caller, dtype, data);
  whileReading(source, () =>
    forEachRun(sweep, length, (start, n) => {
      callEach(
        n,
        fn,
        readers.map((read) => read(n, start)),
        results,
        convert,
      );
      if (!keepsKind) return write(n, results as Float64Array, 0, start[last], strides[last]);
      for (let i = 0; i < n; i++)
        (data as unknown[])[start[last] + i * strides[last]] = convert(results[i]);
    }),
  );
}
