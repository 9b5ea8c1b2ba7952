/** The tensors of ONNX Runtime, and those of transformers.js, which wrap them. They are always row-major. */
import type { Storage } from './storage.js';

export function tensorStorage(x: object): Storage | undefined {
  const { data, dims, type, shape, stride, strides } = x as Record<string, unknown>;
  // transformers.js has a method `stride`, which computes the strides from `dims`.
  const isTensor = type && !shape && !strides && (!stride || typeof stride === 'function');
  return isTensor ? { data, label: type, shape: dims } : undefined;
}
