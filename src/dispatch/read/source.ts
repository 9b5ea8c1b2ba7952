/**
 * A source numbers the arrays that a call reads. They are the first operands of the driver's axes, so
 * a place in all of them at once is a list of offsets, and a direction a list of strides.
 */
import { sizeOf } from '../../core/dtypes.js';
import {
  type Expression,
  isColumn,
  type Leaf,
  leafOf,
  nodesOf,
} from '../../core/lazy/expression.js';
import { lengthOf, reach, type Shape, sameShape } from '../../core/shape.js';
import { broadcast } from '../../core/views.js';

/** A number for each operand. */
export type Offsets = readonly number[];

export interface Source {
  readonly caller: string;
  readonly shape: Shape;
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

export function sourceOf(caller: string, shape: Shape, expressions: readonly Expression[]): Source {
  const given = nodesOf(expressions).filter((node) => node.kind === 'leaf');
  if (given.length > 1) given.sort((a, b) => bytesOf(b) - bytesOf(a));
  const leaves: Leaf[] = [];
  const operands = given.map((own) => {
    const leaf = sameShape(own.shape, shape)
      ? own
      : leafOf({ ...own, ...broadcast(caller, 'an operand', own, shape) });
    const known = leaves.findIndex((other) => isSameView(leaf, other));
    return known < 0 ? leaves.push(leaf) - 1 : known;
  });
  return { caller, shape, leaves, operandOf: (leaf) => operands[given.indexOf(leaf)] };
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

/** The offsets `steps` steps on. */
export function moved(offsets: Offsets, strides: Offsets, steps: number): number[] {
  return offsets.map((offset, operand) => offset + steps * strides[operand]);
}
