/** Reads float16 from its bits: a sign, five of exponent, and ten of fraction. */
import { float16Of } from '../../core/interop/float16.js';
import type { Operation } from '../../core/lazy/operation.js';

/** Its operand is a `uint16` array. */
export const fromFloat16: Operation = {
  name: 'fromFloat16',
  parameters: ['bits'],
  inFloat32: 'always',
  loop(n, to, [bits]) {
    for (let i = 0; i < n; i++) to[i] = float16Of(bits[i]);
  },
};
