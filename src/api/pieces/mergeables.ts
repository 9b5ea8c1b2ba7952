import { wrongValue } from '../../core/errors.js';
import { canonical } from '../../dispatch/pieces/plain.js';
import { writeFormula } from '../../dispatch/pieces/portable/reduction.js';
import type { Engine } from '../../dispatch/reduce/define.js';

/** Custom reductions with states, by name, which is all that a stored state knows of them. */
const byName = new Map<string, Engine | 'several'>();

function textOf({ definition: { name, formula, states } }: Engine): string {
  return formula ? canonical(writeFormula(name, formula)) : String(states?.merge);
}

/** A name may be defined again, as by a reloaded module, so long as its `merge` or its formula reads the same. */
export function addMergeable(engine: Engine): void {
  const { name } = engine.definition;
  const known = byName.get(name) ?? engine;
  const alike = known !== 'several' && textOf(known) === textOf(engine);
  byName.set(name, alike ? engine : 'several');
}

export function findMergeable(caller: string, name: string): Engine {
  const engine = byName.get(name);
  if (typeof engine === 'object') return engine;
  const takes = engine ? 'the only one of its name' : 'defined in this thread, with its states';
  throw wrongValue(caller, 'the reduction of the states', takes, name);
}
