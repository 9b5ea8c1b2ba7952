import { cast } from '../../core/cast.js';
import { copyInto } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { type ArrayInput, type ArrayOrLazy, type ItemOf, toOutput } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { checkNoDtype, splitOptions } from '../../dispatch/options.js';
import type { Input } from '../../dispatch/read/input.js';
import { checkWindow, WINDOW_CHECKS } from '../../dispatch/series/define.js';
import { SegmentCall, type Stretches, stretchesOf } from '../../dispatch/series/segments.js';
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

/** Puts NaN in `part` for the windows that hold fewer than `least` valid values. */
function blankShort(
  { caller, dim }: SegmentCall,
  part: NDArray,
  windows: Input,
  least: number,
): void {
  const valid = count(windows, { dim: dim + 1, skipNaN: true });
  const aligned = valid.transpose([...valid.shape.keys()].slice(1).toSpliced(dim, 0, 0));
  map.assign(
    (value, n) => (n < least ? cast(caller, NaN, part.dtype) : value),
    part,
    aligned,
    part,
  );
}

function slide(call: SegmentCall, givenWindow: unknown, givenOut?: { out: unknown }): NDArray {
  const { caller, dim, options } = call;
  const length = call.x.shape[dim];
  const window = checkWindow(caller, givenWindow, length, options.minCount);
  const short = options.partial ? window - 1 : 0;
  const whole = length - window + 1;
  const out = givenOut && toOutput(caller, givenOut.out, call.shapeFor(short + whole));
  const inputs = call.elements();
  const result = call.allocate(short + whole, out?.dtype);
  if (result.length === 0) return result;
  const fill = (at: number, stretches: Stretches): void => {
    const part = call.partOf(result, at, stretches.count);
    const windows = inputs.map((input) => stretchesOf(input, dim, stretches));
    // Rounding to float32 on the way to `out` would lose digits that it has room for.
    call.reduceInto(part, windows, out && call.dtype === 'float32' ? { dtype: 'float64' } : {});
    if (options.minCount) blankShort(call, part, windows[0], options.minCount as number);
  };
  for (let at = 0; at < short; at++) fill(at, { start: 0, count: 1, step: 1, length: at + 1 });
  fill(short, { start: 0, count: whole, step: 1, length: window });
  if (out) copyInto(caller, result, out.checkIntact(caller, 'out'));
  return result;
}

function movingOf(op: unknown, x: unknown, window: unknown, ...rest: unknown[]): NDArray {
  return slide(new SegmentCall('moving', op, x, rest, WINDOW_CHECKS, -1), window);
}

function assign(op: unknown, x: unknown, window: unknown, ...rest: unknown[]): unknown {
  const [args, options] = splitOptions(rest);
  const out = args.pop();
  const call = new SegmentCall('moving.assign', op, x, [...args, options ?? {}], WINDOW_CHECKS, -1);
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
 * @throws {RangeError} If `window` is not a whole number from 1 to the length of the lane.
 * @throws {TypeError} If `op` is not a reduction, or for an unknown option; and whatever `op` throws.
 */
export const moving = /* @__PURE__ */ Object.assign(movingOf, { assign }) as Moving;
