/**
 * A source numbers the arrays that a call reads. They are the first operands of the driver's axes, so
 * a place in all of them at once is a list of offsets, and a direction a list of strides.
 */

import { type Axis, axesOf } from '../axes.js';
import { sizeOf } from '../dtypes.js';
import { lengthOf, reach, type Shape, sameShape } from '../shape.js';
import { broadcast } from '../views.js';
import { type Expression, isColumn, type Leaf, leafOf, nodesOf } from './expression.js';

export interface Source {
  readonly caller: string;
  readonly shape: Shape;
  readonly roots: readonly Expression[];
  /** The distinct arrays, broadcast. The largest comes first, since walks follow its memory order. */
  readonly leaves: readonly Leaf[];
  /** The number of the array that a leaf of the expressions stands for. */
  operandOf(leaf: Leaf): number;
}

/** The bytes that a leaf has of its own, without its repeats. */
function bytesOf({ dtype, shape, strides }: Leaf): number {
  return shape.reduce((bytes, size, dim) => (strides[dim] ? bytes * size : bytes), sizeOf(dtype));
}

export function isSameView(a: Leaf, b: Leaf): boolean {
  return (
    a.data === b.data &&
    a.dtype === b.dtype &&
    a.offset === b.offset &&
    sameShape(a.strides, b.strides)
  );
}

export function sourceOf(
  caller: string,
  shape: Shape,
  expressions: readonly (Expression | undefined)[],
): Source {
  const roots = expressions.filter((root) => root !== undefined);
  const given = nodesOf(roots).filter((node) => node.kind === 'leaf');
  if (given.length > 1) given.sort((a, b) => bytesOf(b) - bytesOf(a));
  const leaves: Leaf[] = [];
  const operands = given.map((own) => {
    const leaf = sameShape(own.shape, shape)
      ? own
      : leafOf({ ...own, ...broadcast(caller, 'an operand', own, shape) });
    const known = leaves.findIndex((other) => isSameView(leaf, other));
    return known < 0 ? leaves.push(leaf) - 1 : known;
  });
  return { caller, shape, roots, leaves, operandOf: (leaf) => operands[given.indexOf(leaf)] };
}

/** The dimensions `dims` as axes of the source's arrays, and of an index that has the strides `index`. */
export function axesIn({ shape, leaves }: Source, index: Shape, dims: Iterable<number>): Axis[] {
  // A frozen array is slow to read, so the shape is copied.
  return axesOf([...shape], [...leaves.map(({ strides }) => strides), index], dims);
}

export function offsetsIn({ leaves }: Source, index = 0): number[] {
  return [...leaves.map(({ offset }) => offset), index];
}

function checkIntact({ caller, shape, leaves }: Source): void {
  for (const leaf of leaves) {
    if (isColumn(leaf.data) || leaf.data.length > reach(leaf, 1) || lengthOf(shape) === 0) continue;
    throw new TypeError(`${caller}: the buffer of an input has been detached or has shrunk`);
  }
}

/**
 * Runs `use`, which reads the source. A buffer may have been lost since a lazy array was made, and a
 * user's callback may lose one on the way. Then whatever came of reading it gives way to an error.
 */
export function whileReading<T>(source: Source, use: () => T): T {
  checkIntact(source);
  try {
    return use();
  } finally {
    checkIntact(source);
  }
}
