/** Puts the data of a call into the slots of a formula. */
import { apply, constantOf, type Expression, substituter } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import { lengthOf } from '../../core/shape.js';
import { pick } from '../../core/views.js';
import { toFloat } from '../../kernels/elements/selection.js';
import { type Argument, perLaneLeaf } from '../argument.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf, viewOf } from '../read/input.js';
import { asNumbers, both, isNumber, mayBeNaN } from '../read/selection.js';
import { definitionWith, resolveCall, selectionOf } from '../reduce/call.js';
import { definitionOf } from '../reduce/define.js';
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
    this.#slots.push(perLaneLeaf(this.#call, 'float64', data));
  }

  /** The call of a reduction within the formula, on the lanes of the outer call. */
  callOf({ op, inputs, args, options, where, weights }: InnerReduction): Call {
    const outer = this.#call;
    const { caller, x, dims, kept } = outer;
    const definition = definitionOf(caller, op);
    const overAll = (bound: Expression) => lazyOf(bound, x.shape, x.order);
    const laneShape = x.shape.map((size, dim) => (kept.includes(dim) ? size : 1));
    const perLane = (root: Expression): unknown => {
      const bound = this.#bind(root);
      return bound.kind === 'constant'
        ? bound.value
        : viewOf(lazyOf(bound, laneShape, x.order), laneShape, (layout) => pick(layout, kept));
    };

    // The outer `skipNaN` is about the inputs. A NaN that the formula makes of them counts.
    const given = this.#slots.slice(0, 1 + outer.others.length);
    const read = inputs.map(this.#bind);
    const isDirect =
      given.every((input) => read.includes(input)) && read.every((own) => given.includes(own));
    let mask = outer.mask && expressionOf(outer.mask);
    for (const input of outer.skipNaN && !isDirect ? given.filter(mayBeNaN) : [])
      mask = both(mask, isNumber(input));
    if (where) mask = both(mask, this.#bind(where));
    const own = {
      ...options,
      dims,
      skipNaN: options.skipNaN === true || (outer.skipNaN && isDirect),
      weights: weights && overAll(this.#bind(weights)),
    };
    const passed = Array.from(definition.args ?? [], (_, i) => args[i] && perLane(args[i]));
    // A search would round what it looks for to the dtype of its input.
    const isSearch = definition.output === 'index' && args.length > 0;
    const arrays = read.map((input) =>
      overAll(isSearch ? apply(toFloat, [input], 'float64') : input),
    );
    // A formula takes the built-in kernel, whatever has been registered.
    const builtIn = definitionWith(definition, definition.checks);
    const call = resolveCall(builtIn, [...arrays, ...passed, own], false);
    return { ...call, caller, resultDtype: 'float64', mask: mask && overAll(mask) };
  }
}
