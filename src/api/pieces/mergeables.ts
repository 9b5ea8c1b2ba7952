import { wrongValue } from '../../core/errors.js';
import type { Engine } from '../../dispatch/reduce/define.js';

/** Custom reductions with states, by name, which is all that a stored state knows of them. */
const byName = new Map<string, Engine | 'several'>();

/** A name may be defined again, as by a reloaded module, so long as its `merge` reads the same. */
export function addMergeable(engine: Engine): void {
  const { name, states } = engine.definition;
  const known = byName.get(name) ?? engine;
  const alike =
    known !== 'several' && String(known.definition.states?.merge) === String(states?.merge);
  byName.set(name, alike ? engine : 'several');
}

export function findMergeable(caller: string, name: string): Engine {
  const engine = byName.get(name);
  if (typeof engine === 'object') return engine;
  const takes = engine ? 'the only one of its name' : 'defined in this thread, with its states';
  throw wrongValue(caller, 'the reduction of the states', takes, name);
}
