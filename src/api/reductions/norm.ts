import type { Check } from '../../core/checks.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { foldOfEach } from '../../dispatch/reduce/folds/derived.js';
import { abs } from '../../kernels/elements/arithmetic.js';
import { extremeFold } from '../../kernels/folds/extreme.js';
import { normFold } from '../../kernels/folds/norm.js';
import { sumFold } from '../../kernels/folds/sum.js';
import type { Reduction } from '../types.js';

/** The option of `norm`. */
export interface NormOptions {
  /** 2 (the default) for the Euclidean length, 1 for the sum of the sizes, `Infinity` for the largest. */
  ord?: number | undefined;
}

const checkOrd: Check<number> = (caller, name, value) => {
  if (value === 1 || value === 2 || value === Infinity) return value;
  const error = typeof value === 'number' ? wrongValue : wrongKind;
  throw error(caller, name, '1, 2 or Infinity', value);
};

/**
 * The norm of a lane as a vector. It overflows or underflows only where the result does. An empty
 * lane gives 0.
 *
 * @example
 * norm([3, -4]).get(); // => 5
 * norm([3, -4], { ord: 1 }).get(); // => 7
 * @throws {RangeError} For another `ord` than 1, 2 and `Infinity`, or a dimension out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const norm: Reduction<'float', [], NormOptions, [ord: number]> =
  /* @__PURE__ */ defineReduction({
    name: 'norm',
    output: 'float',
    mergeable: true,
    numeric: true,
    options: { ord: checkOrd },
    defaults: { ord: 2 },
    builtIn({ options: { ord } }) {
      if (ord === 2) return normFold;
      return foldOfEach(ord === 1 ? sumFold : extremeFold(1, 0), abs);
    },
  });
