/** Runs a formula: in one pass where its reductions merge and none feeds another, else one after another. */
import { lengthOf } from '../../core/shape.js';
import { writerOf } from '../../core/transfer.js';
import { type Argument, uniform } from '../argument.js';
import { loopsOf } from '../read/loops.js';
import { definitionOf } from '../reduce/define.js';
import type { Call, Declaration, Folding, Method, Passes } from '../reduce/definition.js';
import { foldsIn } from '../reduce/folds/folding.js';
import { combineEach } from '../reduce/folds/terms.js';
import { explain, run } from '../reduce/run.js';
import { Binding } from './bind.js';
import type { Formula, InnerReduction } from './formula.js';
import { slotsIn } from './trace.js';

/** Gives the formula's result for some lanes, `step` apart from `first`, from the results of its reductions. */
type Finish = NonNullable<Folding['combine']>;

function finisherOf(formula: Formula, args: readonly Argument[]): Finish {
  const { inputs, result } = formula;
  const firstResult = inputs + formula.args;
  if (result.kind === 'slot' && result.number >= firstResult)
    return (results) => results[result.number - firstResult];
  let current: readonly Float64Array[];
  // The two operands of a run are the place among `current`, and the number of the lane.
  const read = loopsOf(result, (end) => {
    const slot = end.kind === 'slot' ? end.number : -1;
    return (n, [, step], [start, lane], to) => {
      if (slot >= firstResult)
        for (let i = 0; i < n; i++) to[i] = current[slot - firstResult][start + i];
      else for (let i = 0; i < n; i++) to[i] = args[slot - inputs](lane + i * step) as number;
    };
  });
  return (results, lanes, first, step) => {
    current = results;
    // A stretch is read before it is written, so the first result's column can take the outcome.
    read(lanes, [1, step], [0, first], results[0], 0);
    return results[0];
  };
}

/** The folds of an inner reduction, if it can share one pass with the others. */
function foldingWithin(formula: Formula, reduction: InnerReduction): Folding | undefined {
  const { op, inputs, args, options, where, weights } = reduction;
  const { builtIn, mergeable, defaults } = definitionOf('formula', op);
  const isFed = slotsIn([...inputs, where]).some((slot) => slot >= formula.inputs + formula.args);
  // Weights have to be looked at before the pass, and `minCount` counts beside it.
  if (!builtIn || !mergeable || isFed || weights || options.minCount || slotsIn(args).length > 0)
    return undefined;
  return foldsIn(
    builtIn({
      dtype: 'float64',
      resultDtype: 'float64',
      laneLength: Infinity,
      args: args.map((argument) => uniform(argument.kind === 'constant' ? argument.value : NaN)),
      options: { ...defaults, ...options },
    }),
  );
}

function onePass(formula: Formula, parts: readonly Folding[], args: readonly Argument[]): Folding {
  const finish = finisherOf(formula, args);
  let latest: { outer: Call; inner: Call[] } | undefined;
  /** The terms of one call share its binding, and so the parts that they have in common. */
  const innerCallsOf = (outer: Call): Call[] => {
    if (latest?.outer !== outer) {
      const binding = new Binding(outer);
      latest = { outer, inner: formula.reductions.map((reduction) => binding.callOf(reduction)) };
    }
    return latest.inner;
  };
  return {
    kind: 'folding',
    terms: parts.flatMap(({ terms }, i) =>
      terms.map(({ fold, select }) => ({
        fold,
        select: (outer: Call) => select(innerCallsOf(outer)[i]),
      })),
    ),
    fields: parts.flatMap(({ fields }, i) => fields.map((field) => `${i}.${field}`)),
    combine: (ofTerms, ...lanes) => finish(combineEach(parts, ofTerms, ...lanes), ...lanes),
  };
}

function passAfterPass(formula: Formula): Passes {
  return {
    kind: 'passes',
    fill(call, { dtype, data }) {
      const binding = new Binding(call);
      const results = formula.reductions.map((reduction) => {
        const inner = binding.callOf(reduction);
        const values = run(inner).data as Float64Array;
        binding.addLanes(values);
        return values;
      });
      const lanes = lengthOf(call.keptShape);
      const values = finisherOf(formula, call.args)(results, lanes, 0, 1);
      writerOf(call.caller, dtype, data)(lanes, values, 0, 0, 1);
    },
    route(call) {
      const binding = new Binding(call);
      const routes = formula.reductions.map((reduction) => {
        const inner = binding.callOf(reduction);
        binding.addLanes(new Float64Array(1));
        return explain(inner);
      });
      const { backend, engine, walk, staging } =
        routes.findLast((route) => route.backend === 'js') ?? routes[routes.length - 1];
      return { backend, engine, walk, ...(staging && { staging }) };
    },
  };
}

/** The parts of a definition that a formula gives. */
export function definitionOfFormula(
  formula: Formula,
): Pick<Declaration, 'formula' | 'inputs' | 'numeric' | 'mergeable' | 'builtIn'> {
  const parts = formula.reductions.map((reduction) => foldingWithin(formula, reduction));
  const mergeable = parts.every((part) => part !== undefined);
  return {
    formula,
    inputs: formula.inputs,
    numeric: true,
    mergeable,
    builtIn: ({ args }): Method =>
      mergeable ? onePass(formula, parts, args) : passAfterPass(formula),
  };
}
