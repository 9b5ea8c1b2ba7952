/** A reduction as plain data: a formula in full, and any other by its name. */
import {
  checkBoolean,
  checkList,
  checkString,
  choiceCheck,
  numberCheck,
} from '../../../core/checks.js';
import { DTYPES } from '../../../core/dtypes.js';
import { wrongValue } from '../../../core/errors.js';
import type { Expression } from '../../../core/lazy/expression.js';
import { defineFormula } from '../../formula/define.js';
import type { Formula } from '../../formula/formula.js';
import { standInOf, type Traced } from '../../formula/stand-in.js';
import { slotsIn, traceFormula } from '../../formula/trace.js';
import type { Output } from '../../options.js';
import { definitionOf } from '../../reduce/define.js';
import type { Definition } from '../../reduce/definition.js';
import { checkEncoded, checkRecord, encode, type Plain } from '../plain.js';
import { type PortableNode, placeCheck, readGraph, writeGraph } from './graph.js';

/** A `Formula`, with the place of a node for each expression. */
interface PortableFormula {
  readonly inputs: number;
  readonly args: number;
  readonly nodes: PortableNode[];
  readonly reductions: {
    op: PortableReduction;
    operands: number[];
    options: Plain;
    where?: number;
    weights?: number;
  }[];
  readonly result: number;
}

export type PortableReduction =
  { name: string; custom: boolean } | { name: string; output: Output; formula: PortableFormula };

/** Gives the reduction of a name, a built-in one or a user's kernel, or throws. */
export type FindReduction = (name: string, custom: boolean) => object;

export function writeFormula(caller: string, formula: Formula): PortableFormula {
  const { inputs, args, reductions, result } = formula;
  const roots = reductions.flatMap((inner) => [
    ...inner.inputs,
    ...inner.args,
    ...[inner.where, inner.weights].filter((root) => root !== undefined),
  ]);
  const { nodes, placeOf } = writeGraph(caller, [...roots, result]);
  return {
    inputs,
    args,
    nodes,
    reductions: reductions.map((inner) => ({
      op: writeReduction(caller, definitionOf(caller, inner.op)),
      operands: [...inner.inputs, ...inner.args].map(placeOf),
      options: encode(caller, inner.options),
      ...(inner.where && { where: placeOf(inner.where) }),
      ...(inner.weights && { weights: placeOf(inner.weights) }),
    })),
    result: placeOf(result),
  };
}

export function writeReduction(caller: string, definition: Definition): PortableReduction {
  const { name, output, custom = false, formula } = definition;
  return custom && formula
    ? { name, output, formula: writeFormula(caller, formula) }
    : { name, custom };
}

function countCheck(least: number, most: number) {
  return numberCheck(
    `a whole number from ${least} to ${most}`,
    (count) => Number.isInteger(count) && count >= least && count <= most,
  );
}

/** The formula is traced again from its data, so it passes every check that a user's does. */
function readFormula(caller: string, name: string, given: unknown, find: FindReduction): Formula {
  const portable = checkRecord(caller, 'a formula', given);
  const inputs = countCheck(1, 32)(caller, 'inputs', portable.inputs);
  const args = countCheck(0, 1000)(caller, 'args', portable.args);
  const reductions = checkList(caller, 'reductions', portable.reductions, checkRecord);
  const checkNode = placeCheck(
    readGraph(caller, portable.nodes, [], inputs + args + reductions.length),
  );

  function replay(first: unknown): unknown {
    const { tracer } = standInOf(first) as Traced;
    for (const [i, { op, operands, options, where, weights }] of reductions.entries()) {
      const standInAt = (_caller: string, label: string, place: unknown): unknown => {
        const node: Expression = checkNode(caller, label, place);
        if (slotsIn([node]).every((slot) => slot < inputs + args + i)) return tracer.standIn(node);
        throw wrongValue(caller, label, 'made of what comes before its reduction', place);
      };
      tracer.reduce(readReduction(caller, op, find), [
        ...checkList(caller, 'an operand', operands, standInAt),
        {
          ...checkRecord(caller, 'options', checkEncoded(caller, 'options', options)),
          where: where === undefined ? where : standInAt(caller, 'where', where),
          weights: weights === undefined ? weights : standInAt(caller, 'weights', weights),
        },
      ]);
    }
    return tracer.standIn(checkNode(caller, 'the result', portable.result));
  }

  return traceFormula(name, replay, inputs, args);
}

/** The reduction that `writeReduction` wrote, where nothing is taken on trust. */
export function readReduction(caller: string, given: unknown, find: FindReduction): object {
  const portable = checkRecord(caller, 'a reduction', given);
  const name = checkString(caller, 'the name of a reduction', portable.name);
  if (!('formula' in portable)) return find(name, checkBoolean(caller, 'custom', portable.custom));
  const checkOutput = choiceCheck<Output>([...DTYPES, 'same', 'float', 'accumulate', 'index']);
  const formula = readFormula(caller, name, portable.formula, find);
  const args = Array.from({ length: formula.args }, (_, i) => `argument ${i + 1}`);
  return defineFormula(name, checkOutput(caller, 'output', portable.output), args, formula);
}
