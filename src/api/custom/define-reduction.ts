import {
  type Check,
  checkBoolean,
  checkFunction,
  checkOptions,
  checkString,
  choiceCheck,
  listCheck,
  numberCheck,
} from '../../core/checks.js';
import { type Buffers, DTYPES, type DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { ArrayOrLazy } from '../../core/input.js';
import { perLane } from '../../dispatch/argument.js';
import { defineFormula } from '../../dispatch/formula/define.js';
import { traceFormula } from '../../dispatch/formula/trace.js';
import type { Output } from '../../dispatch/options.js';
import { merges } from '../../dispatch/pieces/merger.js';
import { optionChecks } from '../../dispatch/reduce/call.js';
import { defineReduction as define, definitionOf } from '../../dispatch/reduce/define.js';
import type { AnyStates, Definition } from '../../dispatch/reduce/definition.js';
import type { Candidate } from '../../kernels/lanes/lane.js';
import { addMergeable } from '../pieces/mergeables.js';
import type { Kernel, PerLane, Reduction, ReductionOfSeveral, StandIn } from '../types.js';

type ArgsOf<Names extends readonly string[]> = { -readonly [At in keyof Names]: number };

/** How a custom reduction works in pieces, for `partial` and `reduceChunks`. States are plain data. */
export interface States<State, Args extends readonly unknown[] = [], Item = number> {
  // With a bare `...args: Args`, TypeScript settles `State` before it has seen what the kernel returns.
  /** The state of a piece of a lane. By default, the result of the reduction's own kernel. */
  kernel?: Kernel<ArrayLike<Item>, Args, State>;
  /** Joins the states of two consecutive pieces. For `'index'` output, picks one of two candidates. */
  merge(a: State, b: State, ...args: [...Args]): State;
  /** Turns a state into the result. By default the state is the result. */
  finish?(state: State, ...args: [...Args]): unknown;
}

/** The state where no `states.kernel` shows another. */
type StateFor<O extends Output, Item> = O extends 'index' ? Candidate<Item> : number;

/** What `defineReduction` takes. `Item` is the element type that the generic kernel sees. */
export interface ReductionDefinition<
  O extends Output = Output,
  Names extends readonly string[] = readonly string[],
  Args extends readonly unknown[] = ArgsOf<Names>,
  Item = number,
  State = StateFor<O, Item>,
> {
  /** For error messages and stored states. */
  name: string;
  /** The names of the arguments after `x`. Each is broadcast, then passed to the kernel after `offset`. */
  args?: Names;
  /** The dtype of the result, or the policy that gives it. */
  output: O;
  /** Any dtype may have its own kernel; `generic` serves the rest. */
  kernels: { generic: Kernel<ArrayLike<Item>, Args> } & {
    [D in Exclude<DType, 'generic'>]?: NoInfer<Kernel<Buffers[D], Args>>;
  };
  /**
   * Read generic elements as numbers: `null` and `undefined` as NaN, and a string or object as an
   * error. The default for the outputs `'float'` and `'accumulate'`.
   */
  numeric?: boolean;
  states?: States<State, Args, Item>;
}

/** `Count` of `Item`, as a tuple. */
type Repeated<Item, Count extends number, So extends Item[] = []> = So['length'] extends Count
  ? So
  : Repeated<Item, Count, [...So, Item]>;

/** What `defineReduction` takes for a reduction that is a formula. */
export interface FormulaDefinition<
  O extends Output = Output,
  Names extends readonly string[] = readonly string[],
  Inputs extends number = 1,
> extends Pick<ReductionDefinition<O, Names>, 'name' | 'args' | 'output'> {
  /** How many arrays it takes, which broadcast together; 1 by default. */
  inputs?: Inputs;
  /** Is called once, with stand-ins for a lane of each input, then for each of `args`. */
  formula: NoInfer<
    (...standIns: [...Repeated<StandIn, Inputs>, ...Repeated<StandIn, Names['length']>]) => StandIn
  >;
}

type FormulaArgs<Names extends readonly string[]> = {
  -readonly [At in keyof Names]: PerLane<number>;
};

type FormulaReduction<O extends Output, Names extends readonly string[], Inputs extends number> =
  Repeated<ArrayOrLazy, Inputs> extends [
    unknown,
    ...infer Others extends [ArrayOrLazy, ...ArrayOrLazy[]],
  ]
    ? ReductionOfSeveral<O, Others, FormulaArgs<Names>>
    : Reduction<O, FormulaArgs<Names>, unknown, ArgsOf<Names>>;

const CALLER = 'defineReduction';

/** A check of an object of functions, of which `needed` must be present. */
function functionsCheck(names: readonly string[], needed: string): Check<object> {
  return (caller, name, value) => {
    const checks = Object.fromEntries(names.map((key) => [key, checkFunction]));
    const functions = checkOptions(`${caller}: ${name}`, value ?? {}, checks);
    checkFunction(caller, `${name}.${needed}`, functions[needed]);
    return functions;
  };
}

/** A missing argument is refused, and so are the options where they have slipped into its place. */
const checkArgument: Check<unknown> = (caller, name, value) => {
  const keys = value?.constructor === Object ? Object.keys(value) : [];
  const isOption = (key: string): boolean => key in optionChecks({});
  if (value !== undefined && !(keys.length > 0 && keys.every(isOption))) return value;
  throw wrongKind(caller, name, 'a scalar or an array, before any options', value);
};

/**
 * Makes a reduction from a formula, or from kernels that each reduce one lane. It gets `dims`, `keepdims`,
 * `dtype`, `skipNaN`, `where`, `accessor`, broadcast arguments, `.assign`, `.register` and `.explain`.
 *
 * @example
 * const rms = defineReduction({ name: 'rms', output: 'float', formula: (x) => sqrt(mean(square(x))) });
 * rms([[1, 7], [3, 3]], { dim: 1 }).toArray(); // => [5, 3]
 * const last = defineReduction({
 *   name: 'last',
 *   output: 'same',
 *   kernels: { generic: (n, data, stride, offset) => data[offset + (n - 1) * stride] },
 * });
 * last([[1, 2], [3, NaN]], { dim: 1, skipNaN: true }).toArray(); // => [2, 3]
 * @throws {TypeError} If a part is missing or unknown, a kernel is not a function, or a formula misuses a stand-in.
 * @throws {RangeError} If `output` is neither a dtype nor a policy.
 */
export function defineReduction<
  O extends Output,
  const Names extends readonly string[] = [],
  Inputs extends number = 1,
>(definition: FormulaDefinition<O, Names, Inputs>): FormulaReduction<O, Names, Inputs>;
export function defineReduction<
  O extends Output,
  const Names extends readonly string[] = [],
  Args extends readonly unknown[] = ArgsOf<Names>,
  Item = number,
  State = StateFor<O, Item>,
>(
  definition: ReductionDefinition<O, Names, Args, Item, State>,
): Reduction<O, { [At in keyof Args]: PerLane<Args[At]> }, unknown, Args, unknown>;
export function defineReduction(definition: unknown): unknown {
  const checkOutput = choiceCheck<Output>([...DTYPES, 'same', 'float', 'accumulate', 'index']);
  const checkKernels = functionsCheck(DTYPES, 'generic');
  const parts = checkOptions(CALLER, definition, {
    name: checkString,
    args: listCheck(checkString),
    output: checkOutput,
    kernels: checkKernels,
    formula: checkFunction,
    inputs: numberCheck(
      'a whole number from 1 to 32',
      (n) => Number.isInteger(n) && n >= 1 && n <= 32,
    ),
    numeric: checkBoolean,
    states: functionsCheck(['kernel', 'merge', 'finish'], 'merge'),
  });
  const name = checkString(CALLER, 'name', parts.name);
  const output = checkOutput(CALLER, 'output', parts.output);
  const { formula, inputs = 1, args = [] } = parts;
  const states = parts.states as AnyStates | undefined;
  if (formula) {
    for (const key of ['kernels', 'states', 'numeric'] as const)
      if (key in parts)
        throw wrongKind(CALLER, key, 'left out, since there is a formula', parts[key]);
    return registered(
      defineFormula(name, output, args, traceFormula(name, formula, inputs, args.length)),
    );
  }
  if (inputs > 1) throw wrongKind(CALLER, 'formula', 'given, for several inputs', formula);
  if (output === 'index' && (states?.kernel || states?.finish)) {
    throw wrongKind(CALLER, 'states', "{ merge } alone for the output 'index'", states);
  }
  return registered(
    define({
      name,
      output,
      custom: true,
      states,
      args: args.map((argument) => perLane(argument, checkArgument)),
      kernels: checkKernels(CALLER, 'kernels', parts.kernels) as Definition['kernels'],
      numeric: parts.numeric ?? (output === 'float' || output === 'accumulate'),
    }),
  );
}

/** Lets `merge` find the reduction of its stored states. */
function registered(op: object): object {
  const definition = definitionOf(CALLER, op);
  if (merges(definition)) addMergeable(definition);
  return op;
}
