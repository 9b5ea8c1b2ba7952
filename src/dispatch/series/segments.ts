/** Applies any reduction to stretches of one dimension, for `moving` and `groupBy`. */
import { addresser } from '../../core/axes.js';
import { type Callback, checkOptions } from '../../core/checks.js';
import { copyInto } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { isOptions, toNDArray } from '../../core/input.js';
import { allocate } from '../../core/memory.js';
import { NDArray, wrap } from '../../core/ndarray.js';
import { contiguousStrides, lengthOf, type Shape } from '../../core/shape.js';
import { sourceOf } from '../read/source.js';
import { checkHasDims, type OptionChecks, reducedDims } from '../reduce/call.js';
import { engineOf } from '../reduce/define.js';
import type { Call } from '../reduce/definition.js';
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
  x: NDArray,
  dim: number,
  { start, count, step, length }: Stretches,
): NDArray {
  const shape = [count, ...x.shape.with(dim, length)];
  const strides = [step * x.strides[dim], ...x.strides];
  return new NDArray(x.dtype, x.data, shape, strides, x.offset + start * x.strides[dim], x.order);
}

/** A checked call of a reduction along one dimension of `x`. */
export class SegmentCall {
  readonly caller: string;
  readonly x: NDArray;
  readonly dim: number;
  readonly options: Readonly<Record<string, unknown>>;
  /** The reduction's own result dtype. */
  readonly dtype: DType;
  /** The shape of the result for one stretch, and where in it the stretches' dimension goes. */
  readonly #laneShape: Shape;
  readonly resultDim: number;
  readonly #invoke: (method: Callback, x: NDArray, more: object) => unknown;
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
    const { dims: _dims, keepdims: _keepdims, where: _where, ...passedOn } = checks;
    const [args, given] = splitOptions(rest);
    this.caller = caller;
    this.x = toNDArray(caller, 'x', x);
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
    this.#invoke = (method, input, more) =>
      definition.optionsFirst
        ? method(input, { ...common, ...more }, ...args)
        : method(input, ...args, { ...common, ...more });
    const { explain } = op as { explain: Callback };
    const { shape, dtype } = this.#invoke(explain, this.x, {
      accessor: this.options.accessor,
    }) as Explanation;
    this.dtype = dtype;
    this.#laneShape = shape;
    this.resultDim = this.dim + shape.length - (this.x.ndims - 1);
  }

  /**
   * `x`, with generic elements read once and in its own terms: an accessor gets their flat index in
   * `x`, and an error names their index there.
   */
  elements(mask?: NDArray): NDArray {
    const { caller, x } = this;
    const accessor = this.options.accessor as Call['accessor'];
    if (!accessor && !(this.#numeric && x.dtype === 'generic')) return x;
    const source = sourceOf({ caller, x, accessor, dtype: 'generic' }, this.#numeric);
    const addressOf = addresser(source);
    const wanted = mask?.reshape([x.length]);
    const values = allocate(caller, 'generic', x.length).map((_, i) =>
      wanted?.get(i) === false ? NaN : source.at(addressOf(i)),
    );
    return new NDArray('generic', values, x.shape, contiguousStrides(x.shape), 0, x.order);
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

  /** Reduces a view from `stretchesOf` into `part`, a view from `partOf`. */
  reduceInto(part: NDArray, stretches: NDArray, more: object): void {
    const results = this.#invoke(this.#op, stretches, more) as NDArray;
    const from = this.resultDim - this.dim;
    const dims = [...results.shape.keys()].toSpliced(from, 1).toSpliced(this.resultDim, 0, from);
    copyInto(this.caller, results.transpose(dims), part);
  }
}

/** Separates a reduction's arguments from the options that may follow them. */
export function splitOptions(rest: unknown[]): [args: unknown[], options: unknown] {
  const last = rest.findLastIndex((value) => value !== undefined);
  return isOptions(rest[last])
    ? [rest.slice(0, last), rest[last]]
    : [rest.slice(0, last + 1), undefined];
}
