import { cast } from '../../core/cast.js';
import { copyInto } from '../../core/copy.js';
import { type DType, isFloat } from '../../core/dtypes.js';
import { type ArrayInput, type ArrayOrLazy, type ItemOf, toOutput } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { lazyOf } from '../../dispatch/elements/evaluate.js';
import { checkNoDtype, later, splitOptions } from '../../dispatch/options.js';
import { broadcastInput, expressionOf, type Input, toMask } from '../../dispatch/read/input.js';
import { both, isNumber, mayBeNaN } from '../../dispatch/read/selection.js';
import { engineOf } from '../../dispatch/reduce/define.js';
import { toWeights } from '../../dispatch/reduce/weights.js';
import { framingOf, WINDOW_CHECKS, wholeRangeOf } from '../../dispatch/series/call.js';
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

/** The positions that count for `minCount`, besides that the first input is not NaN there. */
function countedOf(
  [x, ...others]: readonly Input[],
  mask?: Input,
  weights?: Input,
): Input | undefined {
  const conditions = [
    ...others.map(expressionOf).filter(mayBeNaN).map(isNumber),
    ...(weights ? [both(expressionOf(weights), expressionOf(weights))] : []),
    ...(mask ? [expressionOf(mask)] : []),
  ];
  return conditions.length > 0 ? lazyOf(conditions.reduce(both), x.shape, x.order) : undefined;
}

function slide(
  caller: string,
  op: unknown,
  input: unknown,
  givenWindow: unknown,
  rest: unknown[],
  givenOut?: { out: unknown },
): NDArray {
  const { definition } = engineOf(caller, op);
  const checks = { ...WINDOW_CHECKS, where: later, ...(definition.weighted && { weights: later }) };
  const call = new SegmentCall(caller, op, input, rest, checks, -1);
  const { dim, options } = call;
  const { shape } = call.x;
  if (givenOut) checkNoDtype(caller, options.dtype);
  const framing = framingOf(caller, givenWindow, shape[dim], options);
  const out = givenOut && toOutput(caller, givenOut.out, call.shapeFor(framing.count));
  const mask =
    'where' in options ? broadcastInput(toMask(caller, options.where, shape), shape) : undefined;
  const weights =
    'weights' in options
      ? broadcastInput(toWeights(caller, options.weights, shape, [dim]), shape)
      : undefined;
  const inputs = call.elements(mask);
  const result = call.allocate(framing.count, out?.dtype);
  if (result.length === 0) return result;
  const least = (options.minCount as number | undefined) ?? 0;
  const counted = least > 0 ? countedOf(inputs, mask, weights) : undefined;
  const holdsNaN = isFloat(result.dtype) || result.dtype === 'generic';
  const blank = definition.output === 'index' && !holdsNaN ? -1 : NaN;

  function fill(at: number, stretches: Stretches): void {
    const part = call.partOf(result, at, stretches.count);
    const windows = inputs.map((own) => stretchesOf(own, dim, stretches));
    call.reduceInto(part, windows, {
      where: mask && stretchesOf(mask, dim, stretches),
      weights: weights && stretchesOf(weights, dim, stretches),
      // Rounding to float32 on the way to `out` would lose digits that it has room for.
      ...(out && call.dtype === 'float32' && { dtype: 'float64' }),
    });
    if (least === 0) return;
    const where = counted && stretchesOf(counted, dim, stretches);
    const counts = count(windows[0], { dim: dim + 1, skipNaN: true, where });
    const aligned = counts.transpose([...counts.shape.keys()].slice(1).toSpliced(dim, 0, 0));
    map.assign(
      (value, n) => (n < least ? cast(caller, blank, part.dtype) : value),
      part,
      aligned,
      part,
    );
  }

  // The whole windows are the lanes of one view. Each of those that are cut short has its own length.
  const { window, lead } = framing;
  const [firstWhole, endOfWhole] = wholeRangeOf(framing, shape[dim]);
  for (let at = 0; at < framing.count; ) {
    const start = Math.max(0, at + lead - window + 1);
    const length = Math.min(shape[dim], at + lead + 1) - start;
    const alike = at === firstWhole ? Math.max(1, endOfWhole - firstWhole) : 1;
    fill(at, { start, count: alike, step: 1, length });
    at += alike;
  }
  if (out) copyInto(caller, result, out.checkIntact(caller, 'out'));
  return result;
}

function movingOf(op: unknown, x: unknown, window: unknown, ...rest: unknown[]): NDArray {
  return slide('moving', op, x, window, rest);
}

function assign(op: unknown, x: unknown, window: unknown, ...rest: unknown[]): unknown {
  const [args, options] = splitOptions(rest);
  const out = args.pop();
  slide('moving.assign', op, x, window, [...args, options ?? {}], { out });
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
