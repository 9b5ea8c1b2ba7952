/** Expressions as plain data: a list of nodes, each of which refers to earlier ones by their places. */
import {
  type Check,
  checkCount,
  checkDtype,
  checkList,
  checkString,
} from '../../../core/checks.js';
import type { DType } from '../../../core/dtypes.js';
import { wrongKind, wrongValue } from '../../../core/errors.js';
import {
  apply,
  constantOf,
  type Expression,
  type Leaf,
  nodesOf,
} from '../../../core/lazy/expression.js';
import { operationNamed } from '../../../kernels/elements/table.js';
import { checkSize } from '../../elements/define.js';
import { checkEncoded, checkRecord, encode, type Plain } from '../plain.js';

export type PortableNode =
  | { leaf: number }
  | { slot: number }
  | { constant: Plain }
  | { operation: string; operands: number[]; dtype: DType };

export interface Graph {
  readonly nodes: PortableNode[];
  /** The arrays, which travel beside the nodes. */
  readonly leaves: Leaf[];
  placeOf(node: Expression): number;
}

export function writeGraph(caller: string, roots: readonly Expression[]): Graph {
  const places = new Map(nodesOf(roots).map((node, place) => [node, place]));
  const placeOf = (node: Expression): number => places.get(node) as number;
  const leaves: Leaf[] = [];
  const nodes = Array.from(places.keys(), (node): PortableNode => {
    if (node.kind === 'leaf') return { leaf: leaves.push(node) - 1 };
    if (node.kind === 'slot') return { slot: node.number };
    if (node.kind === 'constant') return { constant: encode(caller, node.value) };
    const { operation, operands, dtype } = node;
    return { operation: operation.name, operands: operands.map(placeOf), dtype };
  });
  return { nodes, leaves, placeOf };
}

/** A check of a place in `list`, which gives what is there. */
export function placeCheck<T>(list: readonly T[]): Check<T> {
  return (caller, name, value) => {
    const place = checkCount(caller, name, value);
    if (place < list.length) return list[place];
    throw wrongValue(caller, name, `less than ${list.length}`, place);
  };
}

function readConstant(caller: string, plain: unknown): Expression {
  const value = checkEncoded(caller, 'a constant', plain);
  if (['number', 'bigint', 'string'].includes(typeof value)) return constantOf(value);
  throw wrongKind(caller, 'a constant', 'a number, a bigint or a string', value);
}

function readApplication(
  caller: string,
  node: Record<string, unknown>,
  earlier: readonly Expression[],
): Expression {
  const name = checkString(caller, 'an operation', node.operation);
  const operation = operationNamed(name);
  if (!operation) throw wrongValue(caller, 'an operation', 'an element-wise function', name);
  const operands = checkList(caller, 'an operand', node.operands, placeCheck(earlier));
  const { length } = operation.parameters;
  if (operation.variadic ? operands.length <= length : operands.length !== length) {
    const takes = operation.variadic ? `over ${length}` : `${length}`;
    throw wrongValue(caller, `the number of operands of ${name}`, takes, operands.length);
  }
  return checkSize(caller, apply(operation, operands, checkDtype(caller, 'dtype', node.dtype)));
}

/** The expression of each node, where nothing is taken on trust. There are `slots` slots. */
export function readGraph(
  caller: string,
  nodes: unknown,
  leaves: readonly Leaf[],
  slots: number,
): Expression[] {
  const read: Expression[] = [];
  for (const node of checkList(caller, 'a node', nodes, checkRecord)) {
    if ('leaf' in node) read.push(placeCheck(leaves)(caller, 'a leaf', node.leaf));
    else if ('constant' in node) read.push(readConstant(caller, node.constant));
    else if ('slot' in node) {
      const number = checkCount(caller, 'a slot', node.slot);
      if (number >= slots) throw wrongValue(caller, 'a slot', `less than ${slots}`, number);
      read.push({ kind: 'slot', dtype: 'float64', number });
    } else read.push(readApplication(caller, node, read));
  }
  return read;
}
