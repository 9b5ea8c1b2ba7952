import { axesOf, forEachPoint, mergeAxes, sortAxes, unitAxis } from './axes.js';
import { cast, elementAt } from './cast.js';
import { type Data, type DType, holdsNumbers, type NumberArray } from './dtypes.js';
import type { Layout } from './shape.js';
import { readers, writerOf } from './transfer.js';

/** The part of an array that loops need. */
export interface View extends Layout {
  readonly dtype: DType;
  readonly data: Data;
}

const CHUNK = 2048;
let chunk: Float64Array | undefined;

/** Copies `from` into `to`, which has its shape and other memory, casting where dtypes differ. */
export function copyInto(caller: string, from: View, to: View): void {
  const { shape, dtype, data } = from;
  if (shape.includes(0)) return;
  const axes = mergeAxes(sortAxes(axesOf(shape, [to.strides, from.strides], shape.keys())));
  const {
    size,
    strides: [toStride, stride],
  } = axes.pop() ?? unitAxis(2);
  const write = writerOf(caller, to.dtype, to.data);
  forEachPoint(axes, [to.offset, from.offset], ([at, offset]) => {
    if (dtype === to.dtype && dtype !== 'generic' && stride === 1 && toStride === 1 && size > 32) {
      (to.data as NumberArray).set((data as NumberArray).subarray(offset, offset + size), at);
    } else if (holdsNumbers(dtype) && to.dtype !== 'generic') {
      chunk ??= new Float64Array(CHUNK);
      for (let i = 0; i < size; i += CHUNK) {
        const n = Math.min(CHUNK, size - i);
        readers[dtype as 'int8'](n, data as NumberArray, stride, offset + i * stride, chunk, 0);
        write(n, chunk, 0, at + i * toStride, toStride);
      }
    } else {
      for (let i = 0; i < size; i++) {
        const value = elementAt(dtype, data, offset + i * stride);
        to.data[at + i * toStride] = dtype === to.dtype ? value : cast(caller, value, to.dtype);
      }
    }
  });
}

/** The `count` slices of a view from `start` on, along `dim`. */
export function stretchOf(view: View, dim: number, start: number, count: number): View {
  const { dtype, data, strides } = view;
  const offset = view.offset + start * strides[dim];
  return { dtype, data, shape: view.shape.with(dim, count), strides, offset };
}
