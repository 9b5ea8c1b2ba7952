/** Reduces arrays stacked along dimension 0. Until the last has come, the whole is the rows so far. */
import type { Callback } from '../../../core/checks.js';
import { type DType, sizeOf } from '../../../core/dtypes.js';
import { isArrayInput } from '../../../core/input.js';
import { allocate } from '../../../core/memory.js';
import { type NDArray, wrap } from '../../../core/ndarray.js';
import { lengthOf, type Shape } from '../../../core/shape.js';
import { slice } from '../../../core/views.js';
import { reducedDims } from '../../options.js';
import {
  broadcastInput,
  checkBroadcasts,
  expressionOf,
  type Input,
  toInput,
  toMask,
  viewOf,
} from '../../read/input.js';
import { writeInto } from '../leaves.js';
import { type Region, regionOf, specsOf } from '../region.js';
import { type Request, tooLargeToHold } from './request.js';
import { readStack, type Stack } from './stack-source.js';
import { Summary, type Tile } from './summary.js';
import { transformed, unreadArray } from './unread.js';
import type { Watch } from './watch.js';

/** Gives the first `rows` of an argument, where it spans dimension 0 of the stack. */
type Cut<T> = (rows: number) => T;

/** An array spans the stack if it has `ndims` dimensions, and is not broadcast along the first. */
function cutOf<T>(x: Input, ndims: number, whole: T): Cut<Input | T> {
  if (x.ndims !== ndims || !(x.shape[0] > 1)) return () => whole;
  return (rows) => viewOf(x, x.shape, (layout) => slice(layout, [[0, rows]]));
}

/** A request on a stack whose length is not known yet. */
class GrowingCall {
  readonly #request: Request;
  readonly #shape: Shape;
  readonly #x: Input;
  readonly #cutX: Cut<Input>;
  readonly #args: Cut<unknown>[];
  readonly #where: Cut<unknown>;
  readonly #weights: Cut<unknown>;
  readonly #reducesRows: boolean;

  constructor(
    request: Request,
    transform: Callback | undefined,
    { dtype, shape, order }: Pick<Input, 'dtype' | 'shape' | 'order'>,
  ) {
    const { caller, options } = request;
    const [{ definition }] = request.engines;
    const { length: ndims } = shape;
    const cut = (name: string, value: unknown, spanning: number): Cut<unknown> =>
      isArrayInput(value) ? cutOf(toInput(caller, name, value), spanning, value) : () => value;
    this.#request = request;
    this.#shape = shape;
    this.#x = transformed(caller, unreadArray(dtype, shape.with(0, 1), order), transform);
    this.#cutX = cutOf(this.#x, ndims, this.#x);
    const dims = (definition.dimsOf ?? reducedDims)(caller, options, this.#x);
    this.#reducesRows = dims.includes(0);
    const others = Math.max(...request.engines.map((engine) => engine.definition.inputs ?? 1)) - 1;
    const isPerRow =
      !this.#reducesRows && !request.engines.some((engine) => engine.definition.several);
    this.#args = request.args.map((value, i) =>
      cut('each argument', value, i < others ? ndims : isPerRow ? ndims - dims.length : -1),
    );
    const { where, weights } = options;
    const own = isArrayInput(where) ? toInput(caller, 'where', where).shape : [];
    this.#where = cut('where', isArrayInput(where) ? toMask(caller, where, own) : where, ndims);
    const isVector = isArrayInput(weights) && toInput(caller, 'weights', weights).ndims === 1;
    this.#weights = cut(
      'weights',
      weights,
      isVector && dims.length === 1 && dims[0] === 0 ? 1 : ndims,
    );
  }

  /** The call on the first `rows`. */
  soFar(rows: number): Summary {
    const request = this.#request;
    const [where, weights] = [this.#where(rows), this.#weights(rows)];
    const args = this.#args.map((cut) => cut(rows));
    const options = { ...request.options, where, weights };
    // The labels of the first rows come first, so their codes need no cutting.
    const groups =
      request.groups && this.#reducesRows && request.groups.shape[0] > rows
        ? { ...request.groups, shape: request.groups.shape.with(0, rows) }
        : request.groups;
    return this.#summary({ ...request, args, options, groups }, this.#cutX(rows), rows);
  }

  /** The call on all the rows, which every array that spans them has to match. */
  whole(rows: number): Summary {
    return this.#summary(this.#request, this.#x, rows);
  }

  #summary(request: Request, x: Input, rows: number): Summary {
    const shape = this.#shape.with(0, rows);
    checkBroadcasts(request.caller, 'what transform returns', x, shape);
    return new Summary(request, broadcastInput(x, shape));
  }
}

/** A new array of `shape`, from parts that cover it. */
function joined(caller: string, dtype: DType, shape: Shape, parts: [Region, Input][]): NDArray {
  const whole = wrap(dtype, allocate(caller, dtype, lengthOf(shape)), shape, 'row-major');
  for (const [region, part] of parts)
    writeInto(caller, expressionOf(part), whole.slice(...specsOf(region)));
  return whole;
}

export async function reduceStack(
  request: Request,
  source: Stack,
  transform: Callback | undefined,
  watch: Watch,
): Promise<NDArray[]> {
  const { caller } = request;
  const tiles: Tile[] = [];
  const held: [Region, Input][] = [];
  let lanes: ReturnType<Summary['lanesThrough']> | undefined;
  let growing: GrowingCall | undefined;
  let rows = 0;
  for await (const chunk of readStack(caller, source, watch)) {
    const { dtype, shape } = chunk;
    const region = { origin: regionOf(shape).origin.with(0, rows), shape };
    rows += shape[0];
    growing ??= new GrowingCall(request, transform, chunk);
    const summary = growing.soFar(rows);
    if (!summary.call.dims.includes(0)) {
      tiles.push([region, summary.reduce(region, chunk)]);
    } else if (summary.merges) {
      lanes ??= summary.lanesThrough(region);
      lanes.tree.add(summary.start(region, chunk));
    } else {
      const bytes = summary.call.x.length * sizeOf(dtype);
      if (bytes > request.maxBytes) throw tooLargeToHold(request, bytes);
      held.push([region, joined(caller, dtype, shape, [[regionOf(shape), chunk]])]);
    }
    await watch.advance(Array.isArray(source) ? source.length : undefined);
  }
  growing ??= new GrowingCall(request, transform, unreadArray('float64', [0]));
  const summary = growing.whole(rows);
  const { shape, length } = summary.call.x;
  if (length === 0) return summary.ofNothing();
  const all = regionOf(shape);
  if (lanes) tiles.push([all, lanes.finish()]);
  if (held.length > 0)
    tiles.push([all, summary.reduce(all, joined(caller, held[0][1].dtype, shape, held.splice(0)))]);
  return summary.assemble(tiles);
}
