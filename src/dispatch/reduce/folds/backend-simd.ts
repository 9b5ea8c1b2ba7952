/** Runs the SIMD kernels of a call's folds, which share the staging of each block. */

import { sizeOf } from '../../../core/dtypes.js';
import type { Expression } from '../../../core/lazy/expression.js';
import type { FoldExports } from '../../../kernels/folds/fold.js';
import { MOST_CONVERTED, MOST_ROWS } from '../../../kernels/simd/scratch.js';
import { either } from '../../read/selection.js';
import type { Source } from '../../read/source.js';
import {
  CACHED_BYTES,
  STREAMED_BYTES,
  type Stager,
  stagerOf,
  type Wanted,
} from '../../read/stage.js';
import type { Backend, Block, BoundFold } from './backend.js';
import { jsKernelOf, readsNothing } from './backend-js.js';
import type { Plan } from './plan.js';
import type { Scratch } from './scratch.js';
import { type VectorInput, vectorInputOf } from './vector-input.js';

/** The SIMD kernel of a fold, whose values are those of the stager from number `first` on. */
function simdKernelOf(
  { fold }: BoundFold,
  { wanted, skips }: VectorInput,
  { workspace, values }: Stager,
  first: number,
  across: boolean,
): ((block: Block) => void) | undefined {
  const [x, other = x] = values.slice(first, first + wanted.length);
  const kernels = workspace.load<FoldExports>(fold.simd?.[x.format]?.at(skips ? -1 : 0) as string);
  const kernel = across ? kernels?.across : kernels?.along;
  const { scratch } = workspace;
  return (
    kernel &&
    (({ lanes, n }) =>
      kernel(
        x.address,
        lanes,
        n,
        x.rowStep,
        scratch,
        x.gap,
        other.address,
        other.rowStep,
        other.gap,
      ))
  );
}

/** `undefined` where no fold has SIMD kernels for what it reads, or WebAssembly is not to be had. */
export function simdBackend(
  terms: readonly BoundFold[],
  source: Source,
  plan: Plan,
  scratch: Scratch,
): Backend | undefined {
  const { across } = plan;
  const inputs = terms.map((term) =>
    readsNothing(term) ? undefined : vectorInputOf(term, across),
  );
  const wanted: Wanted[] = [];
  const firsts = inputs.map(
    (input) => wanted.push(...(input?.wanted ?? [])) - (input?.wanted.length ?? 0),
  );
  const probe = inputs.reduce<Expression | undefined>(
    (all, input) => either(all, input?.probe),
    undefined,
  );
  const rereads = terms.length > 1 || terms[0].fold.rereads;
  const bytes = across
    ? { none: Infinity, copy: STREAMED_BYTES, convert: rereads ? 2 * CACHED_BYTES : STREAMED_BYTES }
    : rereads
      ? undefined
      : { none: STREAMED_BYTES, copy: STREAMED_BYTES / 2, convert: STREAMED_BYTES / 2 };
  const { strides } = across ? plan.lanes : plan.run;
  const stager = wanted.length > 0 && stagerOf(source, { wanted, probe, strides, bytes });
  if (!stager) return undefined;

  const { state } = stager.workspace;
  const kernels = inputs.map(
    (input, i) => input && simdKernelOf(terms[i], input, stager, firsts[i], across),
  );
  if (inputs.some((input, i) => input && !kernels[i])) return undefined;
  const plainKernels: ((block: Block) => void)[] = [];
  let needsPlain = false;
  const mayBePlain = probe || terms.some((term, i) => !inputs[i] && !readsNothing(term));
  const capacity = mayBePlain ? Math.min(stager.capacity, MOST_CONVERTED) : stager.capacity;
  const rows = terms.map(({ fold }, i) => {
    const { format } = inputs[i] ? stager.values[firsts[i]] : { format: undefined };
    return (format && format !== 'spaced' && sizeOf(format) < 4 && fold.narrowRows) || MOST_ROWS;
  });
  return {
    simd: true,
    staging: stager.staging,
    capacity,
    longest: across ? Math.min(...rows) : capacity,
    state,
    load({ lanes, n, at, strides: laneSteps }) {
      needsPlain = across
        ? stager.stage(at, n, laneSteps, lanes)
        : stager.stage(at, lanes, plan.lanes.strides, n);
    },
    fold(term, block) {
      const kernel = needsPlain ? undefined : kernels[term];
      if (!kernel) plainKernels[term] ??= jsKernelOf(terms[term], source, plan, scratch, state);
      (kernel ?? plainKernels[term])(block);
    },
  };
}
