import { cast } from '../../core/cast.js';
import { copyInto } from '../../core/copy.js';
import { type DType, isFloat } from '../../core/dtypes.js';
import { type ArrayInput, type ArrayOrLazy, type ItemOf, toOutput } from '../../core/input.js';
import { create, type NDArray } from '../../core/ndarray.js';
import { lazyOf } from '../../dispatch/elements/evaluate.js';
import { checkNoDtype, splitOptions } from '../../dispatch/options.js';
import { expressionOf, type Input } from '../../dispatch/read/input.js';
import { both, isNumber, mayBeNaN } from '../../dispatch/read/selection.js';
import { framingOf } from '../../dispatch/series/call.js';
import { WindowedCall, type Windows, windowsOf } from '../../dispatch/series/window-views.js';
import { map } from '../elements/map.js';
import { count } from '../reductions/count.js';
import type { AnyReduction, ArgsOf, DtypeOption, OwnOptionsOf, ResultOf } from '../types.js';
import type { SeriesOptions, WindowOptions } from './types.js';

type Options<Op, X, Value = unknown> = SeriesOptions<ItemOf<X>, Value> &
  WindowOptions &
  OwnOptionsOf<Op>;

/** The type of `moving`. */
export interface Moving {
  <Op extends AnyReduction, X extends ArrayOrLazy, D extends DType = never, Value = never>(
    op: Op,
    x: X,
    window: number,
    ...rest: [...args: ArgsOf<Op>, options?: Options<Op, X, Value> & DtypeOption<D>]
  ): NoInfer<ResultOf<Op, X, D, Value>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<Op extends AnyReduction, X extends ArrayOrLazy, Out extends ArrayInput>(
    op: Op,
    x: X,
    window: number,
    ...rest: [...args: ArgsOf<Op>, out: Out, options?: Options<Op, X>]
  ): Out;
}

/** Blanks the results of windows with too few positions that are unmasked, have a weight, and hold no NaN. */
function blankShort(
  call: WindowedCall,
  result: NDArray,
  [x, ...others]: readonly Input[],
  windows: Windows,
): void {
  const { caller, dim, mask, weights } = call;
  const least = call.options.minCount as number;
  const conditions = others.map(expressionOf).filter(mayBeNaN).map(isNumber);
  // A weight is true unless it is 0.
  if (weights) conditions.push(both(expressionOf(weights), expressionOf(weights)));
  if (mask) conditions.unshift(expressionOf(mask));
  const where =
    conditions.length > 0
      ? call.viewOf(lazyOf(conditions.reduce(both), x.shape, x.order), windows)
      : undefined;
  const counts = count(call.viewOf(x, windows), { dim: dim + 1, skipNaN: true, where });
  const holdsNaN = isFloat(result.dtype) || result.dtype === 'generic';
  const blank = call.output === 'index' && !holdsNaN ? -1 : NaN;
  const part = call.partOf(result, windows);
  const blanked = (value: unknown, n: number): unknown =>
    n < least ? cast(caller, blank, part.dtype) : value;
  map.assign(blanked, part, counts, part);
}

function slide(call: WindowedCall, window: unknown, givenOut?: { out: unknown }): NDArray {
  const { caller, dim, options } = call;
  const [x] = call.inputs;
  const framing = framingOf(caller, window, x.shape[dim], options);
  const shape = call.shapeFor(framing.count);
  const out = givenOut && toOutput(caller, givenOut.out, shape);
  const inputs = call.elements();
  const dtype = out?.dtype ?? call.dtype;
  const result = create(caller, dtype, shape, x.order);
  if (result.length === 0) return result;
  for (const windows of windowsOf(framing, x.shape[dim])) {
    call.reduceInto(result, inputs, windows);
    if (options.minCount) blankShort(call, result, inputs, windows);
  }
  if (out) copyInto(caller, result, out.checkIntact(caller, 'out'));
  return result;
}

function movingOf(op: unknown, x: unknown, window: unknown, ...rest: unknown[]): NDArray {
  return slide(new WindowedCall('moving', op, x, rest), window);
}

function assign(op: unknown, x: unknown, window: unknown, ...rest: unknown[]): unknown {
  const [args, options] = splitOptions(rest);
  const out = args.pop();
  const call = new WindowedCall('moving.assign', op, x, [...args, options ?? {}]);
  checkNoDtype(call.caller, call.options.dtype);
  slide(call, window, { out });
  return out;
}

/**
 * Any reduction of each window along the last dimension. Its cost grows with the window, unlike
 * that of `movingSum` and its kin. An index counts from the start of the window.
 *
 * @example
 * moving(argmax, [1, 9, 2, 3], 2).toArray(); // => [1, 0, 1]
 * @throws {RangeError} If `window` is not a whole number of 1 or more, or does not fit the lane.
 * @throws {TypeError} If `op` is not a reduction, or for an unknown option; and whatever `op` throws.
 */
export const moving = /* @__PURE__ */ Object.assign(movingOf, { assign }) as Moving;
