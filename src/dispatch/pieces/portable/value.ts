/** The arguments of a call as plain data. How a stored array travels is up to the carrier. */
import { checkBoolean, checkList } from '../../../core/checks.js';
import type { Data } from '../../../core/dtypes.js';
import { wrongKind } from '../../../core/errors.js';
import { isArrayInput, isOptions } from '../../../core/input.js';
import { isColumn, type Leaf } from '../../../core/lazy/expression.js';
import { LazyArray } from '../../../core/lazy/lazy-array.js';
import { NDArray } from '../../../core/ndarray.js';
import { checkOrder, checkShape, type Order, type Shape } from '../../../core/shape.js';
import { broadcast } from '../../../core/views.js';
import { lazyOf } from '../../elements/evaluate.js';
import type { Options } from '../../options.js';
import { expressionOf, type Input, toInput, toMask } from '../../read/input.js';
import { checkEncoded, checkRecord, encode, mapValues, type Plain } from '../plain.js';
import { type PortableNode, readGraph, writeGraph } from './graph.js';

/** A scalar, an array, or options that are those. `Stored` is the carrier's form of a leaf. */
export type PortableValue<Stored> =
  | { scalar: Plain }
  | { nodes: PortableNode[]; leaves: Stored[]; shape: Shape; order: Order; lazy: boolean }
  | { options: Record<string, PortableValue<Stored>> };

/** Checked options in the forms that mean the same wherever they are read, for an input of `shape`. */
export function settledOptions(caller: string, options: Options, shape: Shape): Options {
  const { dims, where } = options;
  return {
    ...options,
    ...(dims !== undefined && { dims: Array.from(dims as number[]) }),
    ...(where !== undefined && { where: toMask(caller, where, shape) }),
  };
}

/** Applies `convert` to an argument that is an array, or to the arrays among the options. */
export function mapArrays(caller: string, value: unknown, convert: (x: Input) => unknown): unknown {
  if (isArrayInput(value)) return convert(toInput(caller, 'each argument', value));
  if (!isOptions(value)) return value;
  return mapValues(value, (item, key) =>
    key === 'dims' ? item : mapArrays(caller, item, convert),
  );
}

export function writeValue<Stored>(
  caller: string,
  value: unknown,
  writeLeaf: (leaf: Leaf) => Stored,
): PortableValue<Stored> {
  if (!isArrayInput(value)) return { scalar: encode(caller, value) };
  const x = toInput(caller, 'each argument', value);
  const { nodes, leaves } = writeGraph(caller, [expressionOf(x)]);
  const { shape, order } = x;
  return { nodes, leaves: leaves.map(writeLeaf), shape, order, lazy: x instanceof LazyArray };
}

export function writeOptions<Stored>(
  caller: string,
  given: Options,
  writeLeaf: (leaf: Leaf) => Stored,
): PortableValue<Stored> {
  const options = mapValues(given, (item, key) =>
    key === 'dims' ? { scalar: encode(caller, item) } : writeValue(caller, item, writeLeaf),
  );
  return { options };
}

/** What `writeValue` or `writeOptions` wrote, where nothing is taken on trust but what `readLeaf` gives. */
export function readValue(
  caller: string,
  given: unknown,
  readLeaf: (stored: unknown) => Leaf,
): unknown {
  const portable = checkRecord(caller, 'an argument', given);
  if ('scalar' in portable) return checkEncoded(caller, 'an argument', portable.scalar);
  if ('options' in portable) {
    const options = checkRecord(caller, 'options', portable.options);
    return mapValues(options, (item) => readValue(caller, item, readLeaf));
  }
  const shape = checkShape(caller, 'shape', portable.shape);
  const order = checkOrder(caller, 'order', portable.order);
  const leaves = checkList(caller, 'leaves', portable.leaves, (_caller, _name, stored) =>
    readLeaf(stored),
  );
  const layouts = leaves.map((leaf) => broadcast(caller, 'a leaf', leaf, shape));
  const root = readGraph(caller, portable.nodes, leaves, 0).at(-1);
  if (root && checkBoolean(caller, 'lazy', portable.lazy)) return lazyOf(root, shape, order);
  if (root?.kind !== 'leaf' || isColumn(root.data))
    throw wrongKind(caller, 'the nodes of a stored array', 'one leaf', portable.nodes);
  const { strides, offset } = layouts[leaves.indexOf(root)];
  return new NDArray(root.dtype, root.data as Data, shape, strides, offset, order);
}
