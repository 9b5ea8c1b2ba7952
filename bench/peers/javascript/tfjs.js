import '@tensorflow/tfjs-backend-wasm';
import tf from '@tensorflow/tfjs-core';
import { versionOf } from './support.js';

export const version = `${versionOf('@tensorflow/tfjs-backend-wasm')} (WebAssembly, SIMD)`;

tf.enableProdMode();
tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
if (!(await tf.setBackend('wasm')) || !(await tf.env().getAsync('WASM_HAS_SIMD_SUPPORT'))) {
  throw new Error('the WebAssembly SIMD backend did not start');
}

// This backend computes synchronously, so a call has finished its work when it returns.
const OPERATIONS = {
  sum: (x, dims) => tf.sum(x, dims),
  mean: (x, dims) => tf.mean(x, dims),
  argmax: (x, [dim]) => tf.argMax(x, dim),
  stdev(x, [dim]) {
    const correction = x.shape[dim] / (x.shape[dim] - 1);
    return tf.tidy(() => tf.sqrt(tf.mul(tf.moments(x, dim).variance, correction)));
  },
};

export function select({ operation, dtype, shape, dims }) {
  // A tensor holds neither float64 nor uint8.
  if (dtype !== 'float32' || !OPERATIONS[operation]) return undefined;
  return (values) => {
    const x = tf.tensor(values, shape, dtype);
    return () => OPERATIONS[operation](x, dims);
  };
}

export const read = (tensor) => tensor.dataSync();
export const release = (tensor) => tensor.dispose();
