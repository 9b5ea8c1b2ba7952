/** Views in which several indices share one element. */
import { axesOf, forEachPoint } from './axes.js';
import { type Layout, lengthOf, reach } from './shape.js';

/** The layout with each broadcast dimension cut to size 1, which has the same elements. */
export function withoutRepeats({ shape, strides, offset }: Layout): Layout {
  return {
    shape: shape.map((size, dim) => (strides[dim] === 0 ? Math.min(size, 1) : size)),
    strides,
    offset,
  };
}

/** Whether each step is longer than all the shorter ones reach, as in any slice of a plain layout. */
function nests({ shape, strides }: Layout): boolean {
  const dims = [...shape.keys()].filter((dim) => shape[dim] > 1);
  let reached = 0;
  for (const dim of dims.sort((a, b) => Math.abs(strides[a]) - Math.abs(strides[b]))) {
    if (Math.abs(strides[dim]) <= reached) return false;
    reached += Math.abs(strides[dim]) * (shape[dim] - 1);
  }
  return true;
}

/**
 * Whether two indices share an element. Dimensions may interleave without that, as with shape
 * [3, 2] and strides [2, 3]. No formula tells those apart, so their elements are ticked off.
 */
export function overlapsItself(layout: Layout): boolean {
  const { shape, strides, offset } = layout;
  if (lengthOf(shape) === 0 || nests(layout)) return false;
  const lowest = reach(layout, -1);
  const span = reach(layout, 1) - lowest + 1;
  if (lengthOf(shape) > span) return true;
  const seen = new Uint8Array(Math.ceil(span / 8));
  let overlaps = false;
  forEachPoint(axesOf(shape, [strides], shape.keys()), [offset - lowest], ([at]) => {
    const byte = Math.floor(at / 8);
    const bit = 1 << (at % 8);
    if (seen[byte] & bit) overlaps = true;
    seen[byte] |= bit;
  });
  return overlaps;
}
