/** Applies any reduction to windows, which it sees as the lanes of a view. */

import { type Callback, checkOptions } from '../../core/checks.js';
import { copyInto } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import type { NDArray } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import { lastDimByDefault, type Options, type Output, splitOptions } from '../options.js';
import { elementsOf } from '../read/generic-copy.js';
import { broadcastInput, type Input, toMask, viewOf } from '../read/input.js';
import type { Accessor } from '../read/selection.js';
import { inputsOf } from '../reduce/call.js';
import { definitionOf } from '../reduce/define.js';
import type { Explanation } from '../reduce/run.js';
import { toWeights } from '../reduce/weights.js';
import { type Framing, WINDOW_CHECKS } from './call.js';

/** `count` windows of `length` positions, the first from `start`. Their results begin at number `at`. */
export interface Windows {
  readonly at: number;
  readonly count: number;
  readonly start: number;
  readonly length: number;
}

/** All the windows of a lane: the whole ones together, and one by one those that are cut short. */
export function* windowsOf(framing: Framing, laneLength: number): Generator<Windows> {
  const { window, lead } = framing;
  for (let at = 0; at < framing.count; ) {
    const start = Math.max(0, at + lead - window + 1);
    const count = at + lead === window - 1 ? Math.max(1, laneLength - window + 1) : 1;
    yield { at, count, start, length: Math.min(laneLength, at + lead + 1) - start };
    at += count;
  }
}

/** A checked call of a reduction on windows. The inputs, the mask and the weights all have one shape. */
export class WindowedCall {
  readonly caller: string;
  readonly inputs: readonly Input[];
  readonly mask: Input | undefined;
  readonly weights: Input | undefined;
  readonly dim: number;
  readonly options: Options;
  /** The reduction's output policy, and the dtype that it gives for this call. */
  readonly output: Output;
  readonly dtype: DType;
  /** The shape of the result for one window, and where in it the windows' dimension goes. */
  readonly #laneShape: Shape;
  readonly #resultDim: number;
  readonly #invoke: (method: Callback, inputs: readonly Input[], more: object) => unknown;
  readonly #op: Callback;
  readonly #numeric: boolean | undefined;

  /** `rest` is the reduction's further inputs and its arguments, then perhaps options. */
  constructor(caller: string, op: unknown, first: unknown, rest: unknown[]) {
    const definition = definitionOf(caller, op);
    const { checks } = definition;
    const { dims: _dims, keepdims: _keepdims, ...kept } = checks;
    const count = definition.inputs ?? 1;
    const [args, given] = splitOptions(rest.slice(count - 1));
    const inputs = inputsOf(caller, [first, ...rest], count);
    const [x] = inputs;
    this.caller = caller;
    this.inputs = inputs.map((input) => broadcastInput(input, x.shape));
    this.options = checkOptions(caller, given, { ...kept, ...WINDOW_CHECKS });
    [this.dim] = lastDimByDefault(caller, this.options, x);
    const { where, weights, accessor } = this.options;
    this.mask =
      where === undefined ? where : broadcastInput(toMask(caller, where, x.shape), x.shape);
    this.weights =
      weights === undefined
        ? weights
        : broadcastInput(toWeights(caller, weights, x.shape, [this.dim]), x.shape);

    const passed = Object.entries(this.options).filter(
      ([name]) => !(name in WINDOW_CHECKS) && name !== 'accessor',
    );
    // The dimension is counted from the end, which holds with a dimension added in front.
    const common = { ...Object.fromEntries(passed), dim: this.dim - x.ndims };
    this.#op = op as Callback;
    this.#numeric = definition.numeric;
    this.#invoke = (method, arrays, more) =>
      definition.optionsFirst
        ? method(...arrays, { ...common, ...more }, ...args)
        : method(...arrays, ...args, { ...common, ...more });
    const { explain } = op as { explain: Callback };
    const { shape, dtype } = this.#invoke(explain, this.inputs, { accessor }) as Explanation;
    this.output = definition.output;
    this.dtype = dtype;
    this.#laneShape = shape;
    this.#resultDim = this.dim + shape.length - (x.ndims - 1);
  }

  /** The inputs, with generic elements read once, and not once for each window. */
  elements(): Input[] {
    const { caller, mask } = this;
    const accessor = this.options.accessor as Accessor | undefined;
    const numeric = this.#numeric;
    return this.inputs.map((x) =>
      accessor || (numeric && x.dtype === 'generic')
        ? elementsOf({ caller, x, accessor, mask }, x, numeric)
        : x,
    );
  }

  /** The shape of the result for so many windows. */
  shapeFor(count: number): number[] {
    return this.#laneShape.toSpliced(this.#resultDim, 0, count);
  }

  /** The windows of `x` as a view, along a new first dimension, against which arguments still broadcast. */
  viewOf(x: Input, { count, start, length }: Windows): Input {
    const { dim } = this;
    return viewOf(x, x.shape, ({ shape, strides, offset }) => ({
      shape: [count, ...shape.with(dim, length)],
      strides: [strides[dim], ...strides],
      offset: offset + start * strides[dim],
    }));
  }

  /** The part of `result` for the windows, with its dimensions in the order that a reduction of their view has. */
  partOf(result: NDArray, { at, count }: Windows): NDArray {
    const part = result.slice(...Array(this.#resultDim).fill(null), [at, at + count]);
    const others = [...result.shape.keys()].toSpliced(this.#resultDim, 1);
    return part.transpose(others.toSpliced(this.#resultDim - this.dim, 0, this.#resultDim));
  }

  /** Reduces the windows of `inputs` into their part of `result`. */
  reduceInto(result: NDArray, inputs: readonly Input[], windows: Windows): void {
    const { mask, weights } = this;
    const views = inputs.map((input) => this.viewOf(input, windows));
    const results = this.#invoke(this.#op, views, {
      where: mask && this.viewOf(mask, windows),
      weights: weights && this.viewOf(weights, windows),
      // Rounding to float32 on the way would lose digits that the result can hold.
      ...(this.dtype === 'float32' && result.dtype !== 'float32' && { dtype: 'float64' }),
    });
    copyInto(this.caller, results as NDArray, this.partOf(result, windows));
  }
}
