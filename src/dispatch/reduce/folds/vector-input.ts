/** What a fold's SIMD kernel is given. It leaves elements out by skipping NaN, so a mask turns them into NaN. */

import { apply, type Expression, fitsFloat32, isExact } from '../../../core/lazy/expression.js';
import { isnan } from '../../../kernels/elements/selection.js';
import { both, isGuarded, isNumber, masked, mayBeNaN } from '../../read/selection.js';
import type { Wanted } from '../../read/stage.js';
import type { BoundFold } from './backend.js';

export interface VectorInput {
  /** One value, or two in the same format. */
  readonly wanted: readonly Wanted[];
  /** Whether the kernel has to skip the positions where the first is NaN. */
  readonly skips: boolean;
  /** True for a NaN that counts. A kernel could not tell it from those of the mask, so JavaScript takes that block. */
  readonly probe?: Expression | undefined;
}

/** `undefined` where the fold has no SIMD kernels, or what it reads needs JavaScript. */
export function vectorInputOf(
  { fold, selection }: BoundFold,
  across: boolean,
): VectorInput | undefined {
  const { simd, countsOnly, loadArguments } = fold;
  const { values, skipNaN = false } = selection;
  if (!simd || values.some(selection.mask ? isGuarded : isExact)) return undefined;
  const mask = values
    .slice(1)
    .filter((value) => skipNaN && mayBeNaN(value))
    .reduce((kept: Expression | undefined, value) => both(kept, isNumber(value)), selection.mask);
  const [x, ...others] = countsOnly ? [skipNaN ? values[0] : (mask as Expression)] : values;
  const skips = skipNaN || mask !== undefined;
  const pair =
    simd.float32 && [x, ...others].every(fitsFloat32) ? { float32: true } : { float64: true };
  const formats = others.length > 0 ? pair : skips ? { ...simd, spaced: undefined } : simd;
  const hidesNaN = mask && !skipNaN && !loadArguments && mayBeNaN(x);
  return {
    wanted: [masked(x, mask), ...others].map((expression, i) => ({
      expression,
      formats,
      mayRepeat: i > 0 && across && fold.takesRepeats,
    })),
    skips,
    probe: hidesNaN ? both(mask, apply(isnan, [x], 'bool')) : undefined,
  };
}
