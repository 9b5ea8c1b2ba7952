import { elementAt } from './cast.js';
import type { View } from './copy.js';
import { describe, showShape } from './errors.js';
import { lengthOf } from './shape.js';

/** Larger arrays are shortened: only the edges of each dimension are shown. */
const MOST_IN_FULL = 200;
const GAP = -1;

function showElement({ dtype, data }: View, index: number): string {
  const value = elementAt(dtype, data, index);
  if (typeof value !== 'number') return describe(value, true);
  if (Object.is(value, -0)) return '-0';
  return String(Number.isInteger(value) ? value : +value.toPrecision(dtype === 'float32' ? 7 : 8));
}

/** The dtype, the shape and the values, in aligned columns. */
export function print(x: View): string {
  const { shape, strides } = x;
  const header = `NDArray ${x.dtype} ${showShape(shape)}`;
  if (lengthOf(shape) === 0) return `${header} []`;
  const shown = (dim: number): number[] => {
    // The edge narrows with depth, which bounds the output whatever the number of dimensions.
    const depth = shape.slice(dim + 1).filter((size) => size > 1).length;
    const edge = lengthOf(shape) <= MOST_IN_FULL ? Infinity : depth < 2 ? 3 : depth < 4 ? 1 : 0;
    const size = shape[dim];
    if (size <= 2 * edge || size === 1) return [...Array(size).keys()];
    const head = [...Array(edge || 1).keys()];
    return [...head, GAP, ...head.slice(0, edge).map((i) => size - edge + i)];
  };
  let width = 0;
  const render = (dim: number, index: number): string => {
    if (dim === shape.length) {
      const text = showElement(x, index);
      width = Math.max(width, text.length);
      return text.padStart(width);
    }
    const parts = shown(dim).map((i) =>
      i === GAP ? '...' : render(dim + 1, index + i * strides[dim]),
    );
    const breaks = Math.min(2, shape.length - 1 - dim);
    return `[${parts.join(`,${'\n'.repeat(breaks)}${' '.repeat(breaks ? dim + 1 : 1)}`)}]`;
  };
  render(0, x.offset); // Finds the widest element.
  return `${header}${shape.length > 1 ? '\n' : ' '}${render(0, x.offset)}`;
}
