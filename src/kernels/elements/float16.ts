/** Reads float16 from its bits: a sign, five of exponent, and ten of fraction. */
import { float16Of } from '../../core/interop/float16.js';
import type { Operation } from '../../core/lazy/operation.js';
import * as wasm from '../simd/generator/instructions.js';

/** Its operand is a `uint16` array, so the vectors are always of four lanes. */
export const fromFloat16: Operation = {
  name: 'fromFloat16',
  parameters: ['bits'],
  fourLanes: 'always',
  loop(n, to, [bits]) {
    for (let i = 0; i < n; i++) to[i] = float16Of(bits[i]);
  },
  vector({ apply, constant, keep }, [bits]) {
    // In a float from 2^23 on, the lowest bits are those of the integer that was added.
    const whole = keep(apply(wasm.ADD, bits, constant(2 ** 23)));
    const sign = apply(wasm.AND, apply(wasm.SHIFT_LEFT, whole, wasm.integer(16)), constant(-0));
    const unsigned = apply(wasm.SHIFT_LEFT, whole, wasm.integer(17));
    const moved = apply(wasm.SHIFT_RIGHT, unsigned, wasm.integer(4));
    // float32's exponent has a bias that is 112 more, which the bits of 2^-15 add.
    const normal = keep(apply(wasm.ADD_BITS, moved, constant(2 ** -15)));
    // With an exponent of 0 there is no leading one, which this takes out again. Elsewhere it is larger.
    const subnormal = apply(wasm.SUBTRACT, apply(wasm.ADD, normal, normal), constant(2 ** -14));
    const finite = apply(wasm.LESSER, normal, subnormal);
    const special = apply(
      wasm.AND,
      apply(wasm.LESS_EQUAL, constant(65536), normal),
      constant(Infinity),
    );
    return apply(wasm.OR, apply(wasm.OR, finite, special), sign);
  },
};
