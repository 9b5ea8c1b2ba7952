import { numberOf } from '../../core/cast.js';
import type { Check } from '../../core/checks.js';
import { wrongKind } from '../../core/errors.js';
import { perLane } from '../argument.js';
import type { Output } from '../options.js';
import { defineReduction } from '../reduce/define.js';
import type { Formula } from './formula.js';
import { definitionOfFormula } from './method.js';

const checkArgument: Check<number> = (caller, name, value) => {
  const number = numberOf(value);
  if (value !== undefined && number !== undefined) return number;
  throw wrongKind(caller, name, 'a number or an array of numbers, before any options', value);
};

/** The custom reduction of a formula, whose arguments have the names `args`. */
export function defineFormula(
  name: string,
  output: Output,
  args: readonly string[],
  formula: Formula,
): object {
  const binders = args.map((argument) => perLane(argument, checkArgument));
  return defineReduction({
    name,
    output,
    custom: true,
    args: binders,
    ...definitionOfFormula(formula),
  });
}
