import type { View } from '../../core/copy.js';

/** The `count` slices of a view from `start` on, along `dim`. */
export function stretchOf(view: View, dim: number, start: number, count: number): View {
  const { dtype, data, shape, strides, offset } = view;
  return {
    dtype,
    data,
    shape: shape.with(dim, count),
    strides,
    offset: offset + start * strides[dim],
  };
}
