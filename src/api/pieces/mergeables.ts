import { wrongValue } from '../../core/errors.js';
import { nodesOf } from '../../core/lazy/expression.js';
import type { Engine } from '../../dispatch/reduce/define.js';
import { engineOf } from '../../dispatch/reduce/define.js';

/** Custom reductions with states, by name, which is all that a stored state knows of them. */
const byName = new Map<string, Engine | 'several'>();

function textOf({ definition: { formula, states } }: Engine): string {
  if (!formula) return String(states?.merge);
  const { reductions, result } = formula;
  const roots = [
    result,
    ...reductions.flatMap(({ inputs, args, where }) => [
      ...inputs,
      ...args,
      ...(where ? [where] : []),
    ]),
  ];
  const nodes = nodesOf(roots);
  const parts = nodes.map((node) =>
    node.kind === 'application'
      ? [node.operation.name, node.operands.map((operand) => nodes.indexOf(operand))]
      : Object.values(node).map(String),
  );
  const calls = reductions.map(({ op, options }) => [
    engineOf('defineReduction', op).definition.name,
    options,
  ]);
  return JSON.stringify([parts, roots.map((root) => nodes.indexOf(root)), calls]);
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
