/** Checks a call of one reduction, or of an object of several, on the same data. */
import { checkNoMore, checkOptions } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { isOptions } from '../../core/input.js';
import { later, type OptionChecks, type Options, splitOptions } from '../options.js';
import { type Input, toInput, toMask } from '../read/input.js';
import { inputsOf, resolveCall } from '../reduce/call.js';
import { definitionOf, findDefinition } from '../reduce/define.js';
import type { Call, Definition } from '../reduce/definition.js';

/** A checked call that can be made again. */
export interface BoundCall extends Call {
  /** The same reduction, with the same arguments, of other inputs and with other options. */
  rebind(inputs: readonly Input[], options: Options): BoundCall;
}

export interface Reductions {
  readonly definitions: readonly Definition[];
  /** Puts a result for each into the form in which they were given. */
  asGiven<T>(results: readonly T[]): T | Record<string, T>;
}

export function toReductions(caller: string, op: unknown): Reductions {
  if (!isOptions(op)) {
    const takes = 'a reduction, such as sum or one from defineReduction, or an object of them';
    return { definitions: [definitionOf(caller, op, takes)], asGiven: ([result]) => result };
  }
  const entries = Object.entries(op);
  if (entries.length === 0)
    throw new TypeError(
      `${caller}: an object of reductions must have one or more; got an empty one`,
    );
  const definitions = entries.map(([name, own]) => {
    const definition = findDefinition(own);
    if (definition) return definition;
    const takes = 'a reduction, such as sum or one from defineReduction';
    throw wrongKind(caller, `op.${name}`, takes, own);
  });
  return {
    definitions,
    asGiven: (results) => Object.fromEntries(entries.map(([name], i) => [name, results[i]])),
  };
}

/** The arguments that follow `x`, and the options: those that any of the reductions takes, changed by `own`. */
export function checkRest(
  caller: string,
  definitions: readonly Definition[],
  rest: readonly unknown[],
  own: Readonly<Record<string, OptionChecks[string] | undefined>> = {},
): [args: unknown[], options: Options] {
  const [args, given] = splitOptions(rest);
  const all: typeof own = Object.assign({}, ...definitions.map(({ checks }) => checks), own);
  const known = Object.entries(all).filter(([, check]) => check);
  const checks = known.map(([name, check]) => {
    // Two reductions may mean different things by one name, so each also checks the value itself.
    const isShared = definitions.filter((definition) => definition.checks[name]).length > 1;
    return [name, own[name] ?? (isShared ? later : check)];
  });
  return [args, checkOptions(caller, given, Object.fromEntries(checks))];
}

function arityOf(definition: Definition): number {
  // A predicate may be followed by its `thisArg`.
  return (
    (definition.inputs ?? 1) + (definition.args?.length ?? 0) + (definition.optionsFirst ? 1 : 0)
  );
}

/** The inputs that the reductions take from the front of `given`, each converted once. The first has the shape of all. */
export function sharedInputs(
  caller: string,
  definitions: readonly Definition[],
  given: readonly unknown[],
): Input[] {
  checkNoMore(caller, given.slice(Math.max(...definitions.map(arityOf))));
  const count = Math.max(...definitions.map((definition) => definition.inputs ?? 1));
  return inputsOf(caller, given, count);
}

/** Each reduction gets as many of the inputs and arguments as it takes, and the options that it knows. */
export function callsOf(
  caller: string,
  definitions: readonly Definition[],
  inputs: readonly Input[],
  given: readonly unknown[],
  options: Options,
): BoundCall[] {
  const { where, weights } = options;
  const shared = {
    ...options,
    where: where === undefined ? undefined : toMask(caller, where, inputs[0].shape),
    weights: weights === undefined ? undefined : toInput(caller, 'weights', weights),
  };
  return definitions.map((definition) => {
    const { checks } = definition;
    const count = definition.inputs ?? 1;
    const args = given.slice(count, arityOf(definition));
    const rebind: BoundCall['rebind'] = (arrays, all) => {
      const own = Object.fromEntries(
        Object.entries(all).filter(([name]) => Object.hasOwn(checks, name)),
      );
      const passed = definition.optionsFirst
        ? [...arrays, own, ...args]
        : [...arrays, ...args, own];
      return Object.assign(resolveCall(definition, passed, false), { rebind });
    };
    return rebind(inputs.slice(0, count), shared);
  });
}
