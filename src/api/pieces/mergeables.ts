import { wrongValue } from '../../core/errors.js';
import { canonical } from '../../dispatch/pieces/plain.js';
import { writeFormula } from '../../dispatch/pieces/portable/reduction.js';
import type { Definition } from '../../dispatch/reduce/definition.js';

import * as reductions from '../reductions/index.js';

/** Custom reductions with states, by name, which is all that a stored state knows of them. */
const byName = new Map<string, Definition | 'several'>();

function textOf({ name, formula, states }: Definition): string {
  return formula ? canonical(writeFormula(name, formula)) : String(states?.merge);
}

/** A name may be defined again, as by a reloaded module, so long as its `merge` or its formula reads the same. */
export function addMergeable(definition: Definition): void {
  const { name } = definition;
  const known = byName.get(name) ?? definition;
  const alike = known !== 'several' && textOf(known) === textOf(definition);
  byName.set(name, alike ? definition : 'several');
}

export function findMergeable(caller: string, name: string): Definition {
  const definition = byName.get(name);
  if (typeof definition === 'object') return definition;
  const takes = definition ? 'the only one of its name' : 'defined in this thread, with its states';
  throw wrongValue(caller, 'the reduction of the states', takes, name);
}

/** A built-in reduction by its name, which is all that a stored state or a worker knows of it. */
export function builtInNamed(name: string): object | undefined {
  return Object.values(reductions).find((op) => op.name === name);
}
