/** numpy-ts, whose arrays show their strides but keep their offset in `storage`. */
import type { Shape } from '../shape.js';
import type { Storage } from './storage.js';

interface NumpyTsArray {
  readonly data: object;
  readonly dtype: string;
  readonly shape: Shape;
  readonly strides: Shape;
  readonly storage?: { readonly offset?: unknown };
}

/** Its buffers lie in a heap of its own, which reuses one when its array is collected. So a buffer keeps its array. */
const owners = new WeakMap<object, object>();

export function numpyTsStorage(x: object): Storage | undefined {
  const offset = (x as NumpyTsArray).storage?.offset;
  if (typeof offset !== 'number') return undefined;
  const { data, dtype, shape, strides } = x as NumpyTsArray;
  owners.set(data, x);
  return { data, label: dtype, shape, strides, offset, readonly: dtype === 'float16' };
}
