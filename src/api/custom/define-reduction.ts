import {
  type Check,
  checkBoolean,
  checkFunction,
  checkList,
  checkOptions,
  checkString,
  choiceCheck,
} from '../../core/checks.js';
import { type Buffers, DTYPES, type DType } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import { perLane } from '../../dispatch/argument.js';
import { optionChecks } from '../../dispatch/reduce/call.js';
import { defineReduction as define, engineOf } from '../../dispatch/reduce/define.js';
import type { AnyStates, Definition, Output } from '../../dispatch/reduce/definition.js';
import { positional } from '../../dispatch/reduce/positional.js';
import type { Candidate } from '../../kernels/lanes/lane.js';
import { addMergeable } from '../pieces/mergeables.js';
import type { Kernel, PerLane, Reduction } from '../types.js';

type ArgsOf<Names extends readonly string[]> = { -readonly [At in keyof Names]: number };

/** How a custom reduction works in pieces, for `partial` and `reduceChunks`. States are plain data. */
export interface States<State, Args extends readonly unknown[] = [], Item = number> {
  /** The state of a piece of a lane. By default, the result of the reduction's own kernel. */
  kernel?: Kernel<ArrayLike<Item>, Args, State>;
  /** Joins the states of two consecutive pieces. For `'index'` output, picks one of two candidates. */
  merge(a: State, b: State, ...args: Args): State;
  /** Turns a state into the result. By default the state is the result. */
  finish?(state: State, ...args: Args): unknown;
}

/** What `defineReduction` takes. `Item` is the element type that the generic kernel sees. */
export interface ReductionDefinition<
  O extends Output = Output,
  Names extends readonly string[] = readonly string[],
  Args extends readonly unknown[] = ArgsOf<Names>,
  Item = number,
  State = number,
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
  states?: States<O extends 'index' ? Candidate<Item> : State, Args, Item>;
}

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
 * Makes a reduction from kernels that each reduce one lane. It gets `dims`, `keepdims`, `dtype`,
 * `skipNaN`, `where`, `accessor`, broadcast arguments, `.assign`, `.register` and `.explain`.
 *
 * @example
 * const last = defineReduction({
 *   name: 'last',
 *   output: 'same',
 *   kernels: { generic: (n, data, stride, offset) => data[offset + (n - 1) * stride] },
 * });
 * last([[1, 2], [3, NaN]], { dim: 1, skipNaN: true }).toArray(); // => [2, 3]
 * @throws {TypeError} If a part is missing or unknown, or a kernel is not a function.
 * @throws {RangeError} If `output` is neither a dtype nor a policy.
 */
export function defineReduction<
  O extends Output,
  const Names extends readonly string[] = [],
  Args extends readonly unknown[] = ArgsOf<Names>,
  Item = number,
  State = number,
>(
  definition: ReductionDefinition<O, Names, Args, Item, State>,
): Reduction<O, { [At in keyof Args]: PerLane<Args[At]> }, unknown, Args, unknown> {
  const checkOutput = choiceCheck<Output>([...DTYPES, 'same', 'float', 'accumulate', 'index']);
  const checkKernels = functionsCheck(DTYPES, 'generic');
  const parts = checkOptions(CALLER, definition, {
    name: checkString,
    args: (caller, name, value) => checkList(caller, name, value, checkString),
    output: checkOutput,
    kernels: checkKernels,
    numeric: checkBoolean,
    states: functionsCheck(['kernel', 'merge', 'finish'], 'merge'),
  });
  const name = checkString(CALLER, 'name', parts.name);
  const output = checkOutput(CALLER, 'output', parts.output);
  const states = parts.states as AnyStates | undefined;
  if (output === 'index' && (states?.kernel || states?.finish)) {
    throw wrongKind(CALLER, 'states', "{ merge } alone for the output 'index'", states);
  }
  const own: Omit<Definition, 'output'> = {
    name,
    states,
    args: parts.args?.map((argument) => perLane(argument, checkArgument)),
    kernels: checkKernels(CALLER, 'kernels', parts.kernels) as Definition['kernels'],
    numeric: parts.numeric ?? (output === 'float' || output === 'accumulate'),
  };
  const op = define(output === 'index' ? positional(own) : { ...own, output });
  if (states) addMergeable(engineOf(CALLER, op));
  return op as never;
}
