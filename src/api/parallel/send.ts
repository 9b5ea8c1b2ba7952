/** Puts the arrays of a call where workers can read them. Of a lazy array, those are its operands. */
import type { TypedArray } from '../../core/dtypes.js';
import type { Leaf } from '../../core/lazy/expression.js';
import { isSameView } from '../../core/lazy/source.js';
import { type Order, sameShape } from '../../core/shape.js';
import { copyOfLeaf, distinctLength, leavesOf, withLeaves } from '../../dispatch/pieces/leaves.js';
import { mapArrays } from '../../dispatch/pieces/portable/value.js';
import type { Input } from '../../dispatch/read/input.js';
import { allocateShared, isShared } from './share.js';

const CALLER = 'pool.reduce';
/** A smaller array travels in the message itself. */
const LEAST_SHARED = 2 ** 16;

const sent = new WeakSet<ArrayBufferLike>();
let total = 0;

/** The size of all the shared buffers that have been readied for workers, each counted once. */
export function sentBytes(): number {
  return total;
}

function isSmall(leaf: Leaf): boolean {
  return distinctLength(leaf) < LEAST_SHARED;
}

/** Whether the input has a large plain array in it, which no shared memory can hold. */
export function holdsGeneric(x: Input): boolean {
  return leavesOf(x).some((leaf) => leaf.dtype === 'generic' && !isSmall(leaf));
}

/** A view that occurs again, as in `where: greater(lazy(x), 0)`, is converted once. */
function mapLeaves(values: unknown[], convert: (leaf: Leaf, order: Order) => Leaf): unknown[] {
  const known: [from: Leaf, to: Leaf][] = [];
  const once = (leaf: Leaf, order: Order): Leaf => {
    const pair = known.find(
      ([from]) => isSameView(from, leaf) && sameShape(from.shape, leaf.shape),
    );
    const to = pair?.[1] ?? convert(leaf, order);
    if (!pair) known.push([leaf, to]);
    return to;
  };
  return values.map((value) =>
    mapArrays(CALLER, value, (x) => withLeaves(x, (leaf) => once(leaf, x.order))),
  );
}

function inSharedMemory(leaf: Leaf, order: Order): Leaf {
  const shared = isShared(leaf) ? leaf : copyOfLeaf(CALLER, leaf, order, allocateShared);
  const { buffer } = shared.data as TypedArray;
  if (!sent.has(buffer)) total += buffer.byteLength;
  sent.add(buffer);
  return shared;
}

/** The arguments of a call, with their large arrays in shared memory and the others cut to size. */
export function sendable(values: unknown[]): unknown[] {
  return mapLeaves(values, (leaf, order) =>
    leaf.dtype === 'generic' || (isSmall(leaf) && !isShared(leaf))
      ? copyOfLeaf(CALLER, leaf, order)
      : inSharedMemory(leaf, order),
  );
}

/** The arguments as they are now, but for their large arrays, for a call that has to wait. */
export function snapshot(values: unknown[]): unknown[] {
  return mapLeaves(values, (leaf, order) =>
    isSmall(leaf) ? copyOfLeaf(CALLER, leaf, order) : leaf,
  );
}

/** Whether the arguments hold a large array that is not in shared memory. */
export function needsCopy(values: unknown[]): boolean {
  const leaves: Leaf[] = [];
  for (const value of values) mapArrays(CALLER, value, (x) => leaves.push(...leavesOf(x)));
  return leaves.some((leaf) => !isSmall(leaf) && !isShared(leaf));
}
