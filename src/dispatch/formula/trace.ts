/** Calls a user's formula once, with stand-ins, and records what it does with them. */

import { numberOf } from '../../core/cast.js';
import { type Callback, checkNoMore, checkOptions } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { isOptions } from '../../core/input.js';
import type { Constant } from '../../core/lazy/expression.js';
import { constantOf, type Expression, nodesOf } from '../../core/lazy/expression.js';
import { NDArray } from '../../core/ndarray.js';
import { toOperand } from '../elements/operands.js';
import { resolveCall } from '../reduce/call.js';
import { definitionOf } from '../reduce/define.js';
import type { Formula, InnerReduction } from './formula.js';
import { standInOf, standIns, type Tracer } from './stand-in.js';

const CALLER = 'defineReduction';

/** The lane is the formula's own, and every number in it is float64. */
const OUTER_OPTIONS = ['dim', 'dims', 'keepdims', 'dtype', 'accessor'];

function misuse(name: string, key?: string | symbol): TypeError {
  const isOperator = key === Symbol.toPrimitive || key === 'valueOf' || key === 'toString';
  const advice = isOperator
    ? 'so operators and Math do not work on it. Write greater(x, 0) for x > 0, add(x, 1) for x + 1, and abs(x) for Math.abs(x)'
    : `so it has no elements, fields or methods${typeof key === 'string' ? ` such as '${key}'` : ''}. Pass it to element-wise functions and reductions, such as mean(abs(x)) or count(x); for a loop of your own, write kernels in place of a formula`;
  return new TypeError(`${CALLER}: the formula of ${name} gets stand-ins and no data, ${advice}`);
}

/** The numbers of the slots that some expressions use. */
export function slotsIn(expressions: readonly (Expression | undefined)[]): number[] {
  return nodesOf(expressions.filter((root) => root !== undefined)).flatMap((node) =>
    node.kind === 'slot' ? node.number : [],
  );
}

class Trace implements Tracer {
  readonly reductions: InnerReduction[] = [];
  readonly #name: string;
  readonly #inputs: number;
  #slots = 0;
  #ended = false;

  constructor(name: string, inputs: number) {
    this.#name = name;
    this.#inputs = inputs;
  }

  standIn(expression: Expression): unknown {
    const refuse = (_target: object, key?: string | symbol): never => {
      throw misuse(this.#name, key);
    };
    // An async formula's promise asks for `then`, and would reject with no one to hear it.
    const get = (target: object, key: string | symbol): undefined =>
      key === 'then' ? undefined : refuse(target, key);
    const standIn = new Proxy(
      {},
      { get, set: refuse, has: (target) => refuse(target), ownKeys: refuse },
    );
    standIns.set(standIn, { tracer: this, expression });
    return standIn;
  }

  nextSlot(): unknown {
    return this.standIn({ kind: 'slot', dtype: 'float64', number: this.#slots++ });
  }

  adopt(
    caller: string,
    name: string,
    { expression, array, tracer }: Parameters<Tracer['adopt']>[2],
  ): Expression {
    if (this.#ended || (tracer && tracer !== this))
      throw new TypeError(
        `${caller}: ${name} is a stand-in of a formula, and can be used only within that one`,
      );
    if (tracer) return expression;
    const isScalar = array instanceof NDArray && array.ndims === 0;
    const value = isScalar
      ? array.get()
      : expression.kind === 'constant'
        ? expression.value
        : array;
    const number = numberOf(value);
    if (number !== undefined) return constantOf(number);
    const takes =
      'a stand-in or a number in a formula (pass an array as one of its inputs or args)';
    throw wrongKind(caller, name, takes, value);
  }

  /** Whether the expression has a value for each element, and not one for the lane. */
  varies(expression: Expression): boolean {
    return slotsIn([expression]).some((slot) => slot < this.#inputs);
  }

  reduce(op: object, given: readonly unknown[]): unknown {
    const definition = definitionOf(CALLER, op);
    const { checks } = definition;
    const { name, inputs: count = 1, output } = definition;
    if (
      !definition.builtIn ||
      definition.several ||
      definition.optionsFirst ||
      output === 'generic' ||
      (definition.arrange && output !== 'index')
    )
      throw new TypeError(
        `${name}: a formula takes only built-in reductions that give one number a lane, and other formulas`,
      );
    const take = (what: string, value: unknown): Expression =>
      this.adopt(name, what, toOperand(name, what, value, 'numbers'));
    const inputs = Array.from({ length: count }, (_, i) => take(`input ${i + 1}`, given[i]));
    const rest = given.slice(count);
    const at = rest.findIndex((value) => !standInOf(value) && isOptions(value));
    const passed = rest.slice(0, at < 0 ? rest.length : at);
    const args = passed
      .slice(0, 1 + passed.findLastIndex((value) => value !== undefined))
      .map((value) => take('an argument', value));
    checkNoMore(name, [
      ...(at < 0 ? [] : rest.slice(at + 1)),
      ...args.slice(definition.args?.length ?? 0).map(() => 'one more'),
    ]);
    if (args.some((argument) => this.varies(argument)))
      throw new TypeError(
        `${name}: an argument must have one value a lane; reduce it first, as in mean(x)`,
      );
    const { where, weights, ...options } = checkOptions(name, rest[at], checks);
    for (const key of OUTER_OPTIONS)
      if (key in options) {
        const takes = 'left out in a formula, where a reduction takes the lane of the outer call';
        throw wrongKind(name, key, takes, options[key]);
      }
    const [mask, weight] = Object.entries({ where, weights }).map(([key, value]) =>
      value === undefined ? undefined : take(key, value),
    );
    // The reduction checks its own arguments, where they are known by now.
    const known = Array.from(definition.args ?? [], (_, i) => args[i]);
    if (known.every((argument) => !argument || argument.kind === 'constant')) {
      const lane = new NDArray('float64', new Float64Array(1), [2 ** 40], [0], 0, 'row-major');
      const values = known.map((argument) => (argument as Constant | undefined)?.value);
      resolveCall(definition, [...inputs.map(() => lane), ...values, options], false);
    }
    this.reductions.push({ op, inputs, args, options, where: mask, weights: weight });
    return this.nextSlot();
  }

  end(): void {
    this.#ended = true;
  }
}

export function traceFormula(
  name: string,
  formula: Callback,
  inputs: number,
  args: number,
): Formula {
  const trace = new Trace(name, inputs);
  try {
    const returned = formula(...Array.from({ length: inputs + args }, () => trace.nextSlot()));
    const standIn = standInOf(returned);
    const result = standIn && trace.adopt(CALLER, "the formula's result", standIn);
    if (result && !trace.varies(result) && trace.reductions.length > 0)
      return { inputs, args, reductions: trace.reductions, result };
    throw new TypeError(
      `${CALLER}: the formula of ${name} must return a result that is reduced to one value a lane: write sum(square(x)), say, and not square(x)`,
    );
  } finally {
    trace.end();
  }
}
