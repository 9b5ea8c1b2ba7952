/**
 * For folds that only add and count, of values that have to be computed. The generated loop adds the
 * values up in groups, so that they are never stored, and the fold's kernel sums those totals.
 */

import { apply, type Expression, fitsFloat32, isExact } from '../../../core/lazy/expression.js';
import { zeroUnless } from '../../../kernels/elements/selection.js';
import type { FoldExports } from '../../../kernels/folds/fold.js';
import { totalOf } from '../../../kernels/folds/sum.js';
import { GROUP } from '../../../kernels/simd/generator/totals.js';
import { MOST_ROWS } from '../../../kernels/simd/scratch.js';
import { both, isGuarded, isNumber, mayBeNaN } from '../../read/selection.js';
import type { Source } from '../../read/source.js';
import { STREAMED_BYTES, stagerOf } from '../../read/stage.js';
import type { Backend, Block, BoundFold } from './backend.js';
import { type Packed, packedOf, unpack } from './packed.js';
import type { Plan } from './plan.js';
import type { Scratch } from './scratch.js';

/** What to add up for a fold: its elements, with 0 for those left out, and which of them take part. */
interface Addends {
  readonly value: Expression | undefined;
  readonly present: Expression | undefined;
  /** Where the value is the integers that the elements are packed in. */
  readonly packed?: Packed;
}

const FORMATS = { bool: true, float64: true };

function addendsOf({ fold, selection }: BoundFold): Addends | undefined {
  const { values, mask, skipNaN } = selection;
  const [x] = values;
  if (!(fold.onlyAdds || fold.countsOnly) || values.length > 1 || (mask ? isGuarded : isExact)(x))
    return undefined;
  const truths = mask && (mask.dtype === 'bool' ? mask : both(mask, mask));
  const packed = fold.onlyAdds && packedOf(x);
  if (packed && (skipNaN || !packed.present)) {
    const { integers } = packed;
    const present = packed.present ? both(truths, packed.present) : truths;
    const value = present ? apply(zeroUnless, [present, integers], 'float64') : integers;
    return { value, present, packed };
  }
  const present = skipNaN && mayBeNaN(x) ? both(truths, isNumber(x)) : truths;
  if (fold.countsOnly) return { value: undefined, present };
  if (!present) return { value: x, present };
  return {
    present,
    value: x.dtype === 'bool' ? both(present, x) : apply(zeroUnless, [present, x], 'float64'),
  };
}

/** `undefined` for other folds, for an array that a kernel reads as it is, or where there is no generated loop. */
export function totalsBackend(
  terms: readonly BoundFold[],
  source: Source,
  plan: Plan,
  { values: tallies }: Scratch,
): Backend | undefined {
  if (terms.every(({ selection }) => !selection.mask && selection.values[0].kind === 'leaf'))
    return undefined;
  const addends = terms.map(addendsOf);
  const binary = terms[0].fold.simd?.float64?.[0];
  if (!binary || !addends.every((own) => own !== undefined)) return undefined;
  const expressions = addends.flatMap(({ value, present }) => [value ?? [], present ?? []].flat());
  if (expressions.length === 0) return undefined;
  const { across } = plan;
  const totals = across ? 'across' : 'along';
  const bytes = across ? STREAMED_BYTES : STREAMED_BYTES / 2;
  const stager = stagerOf(source, {
    wanted: expressions.map((expression) => ({ expression, formats: FORMATS })),
    strides: (across ? plan.lanes : plan.run).strides,
    bytes: { none: bytes, copy: bytes, convert: bytes },
    totals,
  });
  const kernel = stager?.workspace.load<FoldExports>(binary)?.[totals];
  if (!stager || !kernel) return undefined;
  const { state, scratch } = stager.workspace;
  const [counts, sums] = state;
  const { capacity, values } = stager;

  /** Leaves the total of each lane in `sums`. */
  function addUp(expression: Expression, { lanes, n }: Block): void {
    const { address, rowStep } = values[expressions.indexOf(expression)];
    (kernel as FoldExports['along'])(
      address,
      lanes,
      Math.ceil(n / GROUP[totals]),
      rowStep,
      scratch,
      8,
      0,
      0,
    );
  }

  const backend = {
    simd: true,
    staging: stager.staging,
    capacity,
    longest: across ? MOST_ROWS : capacity,
    state,
    spoiled: false,
    load({ lanes, n, at, strides }: Block) {
      if (backend.spoiled) return;
      if (across) stager.stage(at, n, strides, lanes);
      else stager.stage(at, lanes, plan.lanes.strides, n);
    },
    fold(term: number, block: Block) {
      const { value, present, packed } = addends[term];
      const { lanes, n } = block;
      if (present) addUp(present, block);
      for (let i = 0; present && i < lanes; i++) tallies[i] = sums[i];
      if (value) addUp(value, block);
      for (let i = 0; i < lanes; i++) counts[i] = present ? tallies[i] : n;
      if (packed) backend.spoiled ||= !unpack(packed, lanes, state);
      // Only float64 values can overflow on the way to a total that would have been finite.
      if (value && !fitsFloat32(value) && mayBeNaN(value))
        backend.spoiled ||= !Number.isFinite(totalOf(sums, lanes));
    },
  };
  return backend;
}
