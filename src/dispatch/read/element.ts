/** Evaluates an expression an element at a time, on values as they are: bigints, strings, anything. */

import type { Offsets } from '../../core/axes.js';
import { cast, numberOf } from '../../core/cast.js';
import { type Application, type Expression, nodesOf } from '../../core/lazy/expression.js';
import type { Source } from '../../core/lazy/source.js';
import { leafElementOf, numberIn } from './leaf.js';
import { toNumber } from './selection.js';

/** Gives the element at a place in the source. */
export type ReadElement = (at: Offsets) => unknown;

/** The result of an operation, as an array of the node's dtype would give it back. */
function stored(caller: string, { dtype, operation }: Application, result: unknown): unknown {
  if (dtype === 'generic') return operation.result === 'bool' ? Boolean(result) : result;
  const value = cast(caller, result, dtype) as number;
  if (dtype === 'uint8c') return Uint8ClampedArray.of(value)[0];
  if (dtype === 'float32') return Math.fround(value);
  // Adding 0 drops the sign of an integer zero.
  return dtype === 'bool'
    ? value !== 0
    : dtype[0] === 'f' || typeof value === 'bigint'
      ? value
      : value + 0;
}

/** Reads a node's value, which `read` gives, as a number. With `keepsBigints`, a bigint stays one. */
function numberReader(
  source: Source,
  node: Expression,
  read: ReadElement,
  keepsBigints: boolean,
): ReadElement {
  const { caller, leaves } = source;
  const operand = node.kind === 'leaf' ? source.operandOf(node) : -1;
  return (at) => {
    const value = read(at);
    if (typeof value === 'number' || (keepsBigints && typeof value === 'bigint')) return value;
    if (node.dtype !== 'generic' || node.kind === 'constant') return numberOf(value);
    if (operand < 0) return toNumber(caller, value, () => []);
    return numberIn(caller, leaves[operand], at[operand], value);
  };
}

/** Computes a node from readers of its operands. */
function applier(source: Source, node: Application, operands: ReadElement[]): ReadElement {
  const { operation, single } = node;
  const { exact, takesAnything } = operation;
  const reads = operands.map((read, i) =>
    takesAnything ? read : numberReader(source, node.operands[i], read, exact !== undefined),
  );
  const values: unknown[] = reads.map(() => undefined);
  const [result, ...floats] = [0, ...reads].map(() => new Float64Array(1));
  return (at) => {
    for (let i = 0; i < reads.length; i++) values[i] = reads[i](at);
    let value = exact?.(values);
    if ((value === undefined || value === 0n) && !takesAnything) {
      for (let i = 0; i < reads.length; i++) floats[i][0] = Number(values[i]);
      operation.loop?.(1, result, floats, single);
      // A bigint zero has no sign, so the float is taken wherever it is a zero too.
      if (value === undefined || result[0] === 0) value = result[0];
    }
    return stored(source.caller, node, value);
  };
}

function endReader(source: Source, node: Expression): ReadElement {
  if (node.kind !== 'leaf') return () => (node.kind === 'constant' ? node.value : NaN);
  const operand = source.operandOf(node);
  const elementAt = leafElementOf(source.caller, source.leaves[operand]);
  return (at) => elementAt(at[operand]);
}

/** With `numeric`, a generic element is read as a number. */
export function elementReaderOf(source: Source, root: Expression, numeric?: boolean): ReadElement {
  // Each operation leaves its result here, so that one that is shared is computed once.
  const results: unknown[] = [];
  const steps: ReadElement[] = [];
  const readers = new Map<Expression, ReadElement>();
  for (const node of nodesOf([root])) {
    if (node.kind === 'application') {
      const operands = node.operands.map((operand) => readers.get(operand) as ReadElement);
      const step = steps.push(applier(source, node, operands)) - 1;
      readers.set(node, () => results[step]);
    } else {
      readers.set(node, endReader(source, node));
    }
  }
  const last = steps.pop() ?? (readers.get(root) as ReadElement);
  const read: ReadElement = (at) => {
    for (let step = 0; step < steps.length; step++) results[step] = steps[step](at);
    return last(at);
  };
  const whole = steps.length > 0 ? read : last;
  return numeric && root.dtype === 'generic' ? numberReader(source, root, whole, false) : whole;
}
