/** The factory of element-wise functions. */
import { axesOf, forEachPoint, mergeAxes, sortAxes, UNIT_AXIS } from '../../core/axes.js';
import { cast, numberOf } from '../../core/cast.js';
import { type Callback, checkDtype, checkNoMore, checkOptions } from '../../core/checks.js';
import type { View } from '../../core/copy.js';
import { type DType, isBig } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { isArrayInput, toNDArray, toOutput } from '../../core/input.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { broadcastShapes } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import type { ElementKernel } from '../../kernels/elements/arithmetic.js';
import { assignable } from '../assignable.js';
import { produceLarge } from '../destination.js';
import { sourceOf } from '../read/source.js';
import { checkNoDtype } from '../reduce/call.js';

/**
 * A kernel on numbers, or a user's function of the elements as they are. `exact` stands in for the
 * kernel where 64-bit integers go in or come out.
 */
export type Operation = { kernel: ElementKernel; exact?: Callback | undefined } | { fn: Callback };

export interface ElementwiseDefinition {
  readonly name: string;
  /** Takes what comes before the operands, and the operands, off the front of the arguments. */
  readonly parse: (
    caller: string,
    given: unknown[],
    assigns: boolean,
  ) => [Operation, Record<string, unknown>];
  /** The result's dtype, from those of the operands that are arrays. */
  readonly output: (dtypes: DType[]) => DType;
}

const CHUNK = 2048;

function toOperand(caller: string, name: string, value: unknown, numeric: boolean): NDArray {
  if (isArrayInput(value)) return toNDArray(caller, name, value);
  const number = numberOf(value);
  if (value === undefined || (numeric && number === undefined))
    throw wrongKind(caller, name, 'a number or an array', value);
  return numeric && typeof value !== 'bigint'
    ? wrap('float64', Float64Array.of(number as number), [], 'row-major')
    : wrap('generic', [value], [], 'row-major');
}

function walkElements(
  caller: string,
  operation: Operation,
  operands: NDArray[],
  result: View,
): void {
  const { shape, dtype, data } = result;
  const numeric = 'kernel' in operation;
  const sources = operands.map((x) =>
    sourceOf({ caller, x: x.broadcastTo(shape), dtype: x.dtype }, numeric),
  );
  const layouts = [result, ...sources];
  const axes = mergeAxes(
    sortAxes(
      axesOf(
        shape,
        layouts.map(({ strides }) => strides),
        shape.keys(),
      ),
    ),
  );
  // A very short innermost axis would make every chunk tiny, so its neighbour is run along instead.
  const swaps =
    numeric &&
    axes.length > 1 &&
    axes[axes.length - 1].size < Math.min(16, axes[axes.length - 2].size);
  const [{ size, strides } = { ...UNIT_AXIS, strides: layouts.map(() => 0) }] = axes.splice(
    swaps ? -2 : -1,
    1,
  );
  const offsets = layouts.map(({ offset }) => offset);
  if (!numeric) {
    const { fn } = operation;
    const values: unknown[] = [];
    forEachPoint(axes, offsets, (starts) => {
      for (let i = 0; i < size; i++) {
        for (let k = 0; k < sources.length; k++)
          values[k] = sources[k].at(starts[k + 1] + i * strides[k + 1]);
        (data as unknown[])[starts[0] + i * strides[0]] = cast(caller, fn(...values), dtype);
      }
    });
    return;
  }
  const write = writerOf(caller, dtype, data);
  const chunks = sources.map(() => new Float64Array(Math.min(size, CHUNK)));
  forEachPoint(axes, offsets, (starts) => {
    for (let i = 0; i < size; i += CHUNK) {
      const n = Math.min(CHUNK, size - i);
      for (let k = 0; k < sources.length; k++)
        sources[k].read(n, strides[k + 1], starts[k + 1] + i * strides[k + 1], chunks[k], 0);
      operation.kernel(n, chunks);
      write(n, chunks[0], 0, starts[0] + i * strides[0], strides[0]);
    }
  });
}

export function defineElementwise<Signature>({
  name,
  parse,
  output,
}: ElementwiseDefinition): Signature {
  function run(caller: string, given: unknown[], assigns: boolean): unknown {
    const [operation, named] = parse(caller, given, assigns);
    const numeric = 'kernel' in operation;
    const operands = Object.entries(named).map(([key, value]) =>
      toOperand(caller, key, value, numeric),
    );
    const [givenOut] = given.splice(0, +assigns);
    const { dtype } = checkOptions(caller, given.shift(), { dtype: checkDtype });
    checkNoMore(caller, given);
    const shape = broadcastShapes(
      caller,
      operands.map((x) => x.shape),
    );
    if (assigns) checkNoDtype(caller, dtype);
    const out = assigns ? toOutput(caller, givenOut, shape) : undefined;
    const natural = output(
      Object.values(named).flatMap((value, i) => (isArrayInput(value) ? operands[i].dtype : [])),
    );
    const order = operands.find(({ ndims }) => ndims === shape.length)?.order ?? 'row-major';
    const target = { caller, shape, out, resultDtype: out?.dtype ?? dtype ?? natural };
    const isWide =
      isBig(target.resultDtype) ||
      operands.some((x) => isBig(x.dtype)) ||
      Object.values(named).some((value) => typeof value === 'bigint');
    const chosen = numeric && operation.exact && isWide ? { fn: operation.exact } : operation;
    const result = produceLarge(target, natural, order, numeric ? operands : undefined, (view) =>
      walkElements(caller, chosen, operands, view),
    );
    return assigns ? givenOut : result;
  }

  return assignable(name, run);
}
