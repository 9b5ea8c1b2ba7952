/** Applies any reduction to stretches of one dimension, for `moving` and `groupBy`. */

import { addresser } from '../../core/axes.js';
import { type Callback, checkOptions } from '../../core/checks.js';
import { copyInto } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { contiguousStrides, lengthOf, type Shape } from '../../core/shape.js';
import { checkHasDims, type OptionChecks, reducedDims, splitOptions } from '../options.js';
import { broadcastInput, expressionOf, type Input, viewOf } from '../read/input.js';
import { readerOf } from '../read/reader.js';
import { type Accessor, accessed, expressionsOf } from '../read/selection.js';
import { sourceOf, whileReading } from '../read/source.js';
import { inputsOf } from '../reduce/call.js';
import { engineOf } from '../reduce/define.js';
import type { Explanation } from '../reduce/run.js';

/** `count` stretches of `length` positions each, the first from `start`, the others `step` apart. */
export interface Stretches {
  readonly start: number;
  readonly count: number;
  readonly step: number;
  readonly length: number;
}

/** The stretches of `dim` as a view, along a new first dimension, against which arguments still broadcast. */
export function stretchesOf(
  x: Input,
  dim: number,
  { start, count, step, length }: Stretches,
): Input {
  return viewOf(x, x.shape, ({ shape, strides, offset }) => ({
    shape: [count, ...shape.with(dim, length)],
    strides: [step * strides[dim], ...strides],
    offset: offset + start * strides[dim],
  }));
}

/** A checked call of a reduction along one dimension of `x`. */
export class SegmentCall {
  readonly caller: string;
  /** The inputs of the reduction, broadcast together, and the first of them. */
  readonly inputs: readonly Input[];
  readonly x: Input;
  readonly dim: number;
  readonly options: Readonly<Record<string, unknown>>;
  /** The reduction's own result dtype. */
  readonly dtype: DType;
  /** The shape of the result for one stretch, and where in it the stretches' dimension goes. */
  readonly #laneShape: Shape;
  readonly resultDim: number;
  readonly #invoke: (method: Callback, inputs: readonly Input[], more: object) => unknown;
  readonly #op: Callback;
  readonly #numeric: boolean | undefined;

  /** `rest` is the reduction's arguments, then perhaps options, of which `own` are not passed on. */
  constructor(
    caller: string,
    op: unknown,
    x: unknown,
    rest: unknown[],
    own: OptionChecks,
    defaultDim: number,
  ) {
    const { definition, checks } = engineOf(caller, op);
    const {
      dims: _dims,
      keepdims: _keepdims,
      where: _where,
      weights: _weights,
      ...passedOn
    } = checks;
    const count = definition.inputs ?? 1;
    const [args, given] = splitOptions(rest.slice(count - 1));
    this.caller = caller;
    const inputs = inputsOf(caller, [x, ...rest], count);
    [this.x] = inputs;
    this.inputs = inputs.map((input) => broadcastInput(input, this.x.shape));
    checkHasDims(caller, this.x);
    this.options = checkOptions(caller, given, { ...passedOn, ...own });
    [this.dim] = reducedDims(caller, { dim: defaultDim, ...this.options }, this.x);
    const passed = Object.entries(this.options).filter(
      ([name]) => !(name in own) && name !== 'accessor',
    );
    // The dimension is counted from the end, which holds with a dimension added in front.
    const common = { ...Object.fromEntries(passed), dim: this.dim - this.x.ndims };
    this.#op = op as Callback;
    this.#numeric = definition.numeric;
    this.#invoke = (method, arrays, more) =>
      definition.optionsFirst
        ? method(...arrays, { ...common, ...more }, ...args)
        : method(...arrays, ...args, { ...common, ...more });
    const { explain } = op as { explain: Callback };
    const { shape, dtype } = this.#invoke(explain, this.inputs, {
      accessor: this.options.accessor,
    }) as Explanation;
    this.dtype = dtype;
    this.#laneShape = shape;
    this.resultDim = this.dim + shape.length - (this.x.ndims - 1);
  }

  /**
   * The inputs, with generic elements read once and in their own terms: an accessor gets their flat index in
   * `x`, and an error names their index there.
   */
  elements(mask?: Input): Input[] {
    const { caller } = this;
    const accessor = this.options.accessor as Accessor | undefined;
    const numeric = this.#numeric;
    return this.inputs.map((x) => {
      if (!accessor && !(numeric && x.dtype === 'generic')) return x;
      const value = accessor
        ? accessed(caller, expressionOf(x), x.shape, accessor, numeric)
        : expressionOf(x);
      const selection = { values: [value], mask: mask && expressionOf(mask), numeric };
      const source = sourceOf(caller, x.shape, expressionsOf(selection));
      const reader = readerOf(source, selection);
      const addressers = source.leaves.map(addresser);
      const values = whileReading(source, () =>
        allocate(caller, 'generic', x.length).map((_, i) => {
          const at = addressers.map((addressOf) => addressOf(i));
          return reader.isUnmasked(at) ? reader.element(at) : NaN;
        }),
      );
      return new NDArray('generic', values, x.shape, contiguousStrides(x.shape), 0, x.order);
    });
  }

  shapeFor(count: number): number[] {
    return this.#laneShape.toSpliced(this.resultDim, 0, count);
  }

  allocate(count: number, dtype = this.dtype): NDArray {
    const shape = this.shapeFor(count);
    return wrap(dtype, allocate(this.caller, dtype, lengthOf(shape)), shape, this.x.order);
  }

  /** The part of `result` for `count` stretches from the one numbered `at`. */
  partOf(result: NDArray, at: number, count: number): NDArray {
    return result.slice(...Array(this.resultDim).fill(null), [at, at + count]);
  }

  /** Reduces views from `stretchesOf`, one for each input, into `part`, a view from `partOf`. */
  reduceInto(part: NDArray, stretches: readonly Input[], more: object): void {
    const results = this.#invoke(this.#op, stretches, more) as NDArray;
    const from = this.resultDim - this.dim;
    const dims = [...results.shape.keys()].toSpliced(from, 1).toSpliced(this.resultDim, 0, from);
    copyInto(this.caller, results.transpose(dims), part);
  }
}
