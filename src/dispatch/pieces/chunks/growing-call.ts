/** A request on a stack whose length is not known yet. Until the last row has come, the whole is the rows so far. */
import type { Callback } from '../../../core/checks.js';
import { isArrayInput } from '../../../core/input.js';
import { lengthOf, type Shape } from '../../../core/shape.js';
import { slice } from '../../../core/views.js';
import { reducedDims } from '../../options.js';
import {
  broadcastInput,
  checkBroadcasts,
  type Input,
  toInput,
  toMask,
  viewOf,
} from '../../read/input.js';
import { merges } from '../merger.js';
import type { Request } from './request.js';
import { Summary } from './summary.js';
import { transformed, unreadArray } from './unread.js';

/** Gives the first `rows` of an argument, where it spans dimension 0 of the stack. */
type Cut<T> = (rows: number) => T;

/** A stack whose length no argument tells is checked as if it had this many elements. */
const MANY_ELEMENTS = 2 ** 30;

export class GrowingCall {
  readonly #request: Request;
  readonly #shape: Shape;
  readonly #x: Input;
  readonly #cutX: Cut<Input>;
  readonly #args: Cut<unknown>[];
  readonly #where: Cut<unknown>;
  readonly #weights: Cut<unknown>;
  readonly #reducesRows: boolean;
  /** The length of the stack, according to an array that spans it. */
  #spanned: number | undefined;
  #isChecked = false;

  constructor(
    request: Request,
    transform: Callback | undefined,
    { dtype, shape, order }: Pick<Input, 'dtype' | 'shape' | 'order'>,
  ) {
    const { caller, options } = request;
    const [{ definition }] = request.engines;
    const { length: ndims } = shape;
    const cut = (name: string, value: unknown, spanning: number): Cut<unknown> =>
      isArrayInput(value)
        ? this.#cutOf(toInput(caller, name, value), spanning, value)
        : () => value;
    this.#request = request;
    this.#shape = shape;
    this.#x = transformed(caller, unreadArray(dtype, shape.with(0, 1), order), transform);
    this.#cutX = this.#cutOf(this.#x, ndims, this.#x);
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

  /** An array spans the stack if it has `ndims` dimensions, and is not broadcast along the first. */
  #cutOf<T>(x: Input, ndims: number, whole: T): Cut<Input | T> {
    if (x.ndims !== ndims || !(x.shape[0] > 1)) return () => whole;
    this.#spanned = x.shape[0];
    return (rows) => viewOf(x, x.shape, (layout) => slice(layout, [[0, rows]]));
  }

  /**
   * The call on the first `rows`. There is none for a reduction that waits for whole lanes, since its
   * arguments, such as a number of values to trim, need not suit a part of a lane.
   */
  soFar(rows: number): Summary | undefined {
    const { engines, groups } = this.#request;
    if (!this.#reducesRows || engines.every(({ definition }) => merges(definition)))
      return this.#onFirst(rows);
    const length = this.#spanned ?? groups?.shape[0];
    if (this.#isChecked && rows <= (length ?? rows)) return undefined;
    try {
      const many = Math.ceil(MANY_ELEMENTS / (lengthOf(this.#shape.slice(1)) || 1));
      this.#onFirst(Math.max(rows, length ?? many));
    } catch {
      // This error speaks of the rows that there are.
      this.#onFirst(rows);
    }
    this.#isChecked = true;
    return undefined;
  }

  #onFirst(rows: number): Summary {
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
