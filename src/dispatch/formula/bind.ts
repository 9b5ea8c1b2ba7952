/** Puts the data of a call into the slots of a formula. */
import { constantOf, type Expression, leafOf, substituter } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import { contiguousStrides, lengthOf } from '../../core/shape.js';
import { pick } from '../../core/views.js';
import type { Argument } from '../argument.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf, viewOf } from '../read/input.js';
import { asNumbers, both, isNumber, mayBeNaN } from '../read/selection.js';
import { resolveCall, selectionOf } from '../reduce/call.js';
import { engineOf } from '../reduce/define.js';
import type { Call } from '../reduce/definition.js';
import type { InnerReduction } from './formula.js';

export class Binding {
  readonly #call: Call;
  /** What each slot stands for, over the shape of the call. */
  readonly #slots: Expression[];
  readonly #bind: (root: Expression) => Expression;

  constructor(call: Call) {
    this.#call = call;
    this.#slots = selectionOf(call).values.map(asNumbers);
    for (const argument of call.args) this.#addArgument(argument);
    this.#bind = substituter((end) => (end.kind === 'slot' ? this.#slots[end.number] : end));
  }

  #addArgument(argument: Argument): void {
    if (argument.uniform) {
      this.#slots.push(constantOf(argument(0)));
      return;
    }
    const values = allocate(this.#call.caller, 'float64', lengthOf(this.#call.keptShape));
    this.addLanes(values.map((_, lane) => argument(lane) as number));
  }

  /** Fills the next slot with a value for each lane, or with one for all. */
  addLanes(data: Float64Array): void {
    const { x, kept, keptShape } = this.#call;
    const own = contiguousStrides(keptShape, x.order);
    const strides = x.shape.map((_, dim) => (data.length > 1 ? (own[kept.indexOf(dim)] ?? 0) : 0));
    const shape = x.shape.map((size, dim) => (kept.includes(dim) ? size : 1));
    this.#slots.push(leafOf({ dtype: 'float64', data, shape, strides, offset: 0 }));
  }

  /** The call of a reduction within the formula, on the lanes of the outer call. */
  callOf({ op, inputs, args, options, where, weights }: InnerReduction): Call {
    const outer = this.#call;
    const { caller, x, dims, kept } = outer;
    const { definition, checks } = engineOf(caller, op);
    const overAll = (bound: Expression) => lazyOf(bound, x.shape, x.order);
    const arrayOf = (root: Expression) => overAll(this.#bind(root));
    const laneShape = x.shape.map((size, dim) => (kept.includes(dim) ? size : 1));
    const perLane = (root: Expression): unknown => {
      const bound = this.#bind(root);
      return bound.kind === 'constant'
        ? bound.value
        : viewOf(lazyOf(bound, laneShape, x.order), laneShape, (layout) => pick(layout, kept));
    };

    // The outer `skipNaN` is about the inputs. A NaN that the formula makes of them counts.
    const given = this.#slots.slice(0, 1 + outer.others.length);
    const isDirect =
      given.every((input) => inputs.some((own) => this.#bind(own) === input)) &&
      inputs.every(({ kind }) => kind === 'slot');
    let mask = outer.mask && expressionOf(outer.mask);
    for (const input of outer.skipNaN && !isDirect ? given.filter(mayBeNaN) : [])
      mask = both(mask, isNumber(input));
    if (where) mask = both(mask, this.#bind(where));
    const own = {
      ...options,
      dims,
      skipNaN: options.skipNaN === true || (outer.skipNaN && isDirect),
      weights: weights && arrayOf(weights),
    };
    const passed = Array.from(definition.args ?? [], (_, i) => args[i] && perLane(args[i]));
    const call = resolveCall(definition, checks, [...inputs.map(arrayOf), ...passed, own], false);
    return { ...call, caller, resultDtype: 'float64', mask: mask && overAll(mask) };
  }
}
