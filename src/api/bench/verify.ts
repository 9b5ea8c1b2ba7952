import { cast, numberOf, rangeOf } from '../../core/cast.js';
import { checkDtype, checkNonNegative, checkOptions, listCheck } from '../../core/checks.js';
import { type DType, isBig, isFloat } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import { NDArray } from '../../core/ndarray.js';
import { settings } from '../../core/settings.js';
import { later } from '../../dispatch/options.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import { definitionOf } from '../../dispatch/reduce/define.js';
import { run } from '../../dispatch/reduce/run.js';
import type { AnyReduction } from '../types.js';
import { sampler } from './samples.js';

/** The options of `verifyKernel`. */
export interface VerifyOptions {
  /** The reduction's arguments after its inputs. */
  args?: readonly unknown[];
  /** The relative difference allowed: 1e-5 for `float32`, else 1e-12. With 0, even zeros' signs count. */
  tolerance?: number;
}

/** A lane on which two kernels disagree. A kernel that threw has the error for its result. */
export interface KernelFailure {
  n: number;
  values: unknown[];
  stride: number;
  offset: number;
  expected: unknown;
  actual: unknown;
}

/** What `verifyKernel` found. */
export interface Verification {
  ok: boolean;
  failure: KernelFailure | null;
}

/** Every remainder of an unrolled loop, then either side of the sizes at which kernels change tack. */
const LENGTHS = [...Array(34).keys(), 63, 64, 65, 127, 128, 129, 255, 256, 257, 1025, 4099];
const LAYOUTS = [
  [1, 0],
  [1, 3],
  [2, 0],
  [3, 1],
  [-1, 0],
  [-2, 1],
];

function specialsOf(dtype: DType): number[] {
  if (isFloat(dtype) || dtype === 'generic') return [0, -0, NaN, Infinity, -Infinity];
  if (dtype === 'bool' || isBig(dtype)) return [0, 1];
  const [lowest, beyond] = rangeOf(dtype);
  return [0, lowest, beyond - 1];
}

/** Lanes of `n` values: plain ones, then each special value first, in the middle, last and throughout. */
function* lanesOf(dtype: DType, n: number): Generator<number[]> {
  const plain = Array.from({ length: n }, sampler(dtype, 12345 + n));
  yield plain;
  if (n === 0) return;
  yield plain.map(() => plain[0]);
  if (isFloat(dtype) || dtype.startsWith('int')) yield plain.map((value) => -1 - Math.abs(value));
  for (const special of specialsOf(dtype)) {
    for (const at of new Set([0, n >> 1, n - 1])) yield plain.with(at, special);
    yield plain.map(() => special);
  }
}

/** The values as a strided lane among others, which a kernel that strays will pick up. */
function layOut(dtype: DType, values: number[], stride: number, padding: number): NDArray {
  const span = Math.max(0, values.length - 1) * Math.abs(stride);
  const data = allocate('verifyKernel', dtype, padding + span + 9) as unknown[];
  data.fill(cast('verifyKernel', 119, dtype));
  const offset = padding + (stride < 0 ? span : 0);
  const x = new NDArray(dtype, data, [values.length], [stride], offset, 'row-major');
  for (const [i, value] of values.entries()) x.set(i, value);
  return x;
}

function agree(a: unknown, b: unknown, tolerance: number): boolean {
  if (a instanceof Error || b instanceof Error) return a instanceof Error && b instanceof Error;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => agree(item, b[i], tolerance));
  }
  if (Object.is(a, b)) return true;
  if (typeof a === 'bigint' && typeof b === 'bigint') return false;
  const [x, y] = [numberOf(a) ?? NaN, numberOf(b) ?? NaN];
  if (tolerance === 0) return Object.is(x, y) && !Number.isNaN(x);
  return x === y || Math.abs(x - y) < tolerance * Math.max(Math.abs(x), Math.abs(y), 1);
}

/**
 * Runs the kernel for `dtype` against the generic one over lengths, strides, offsets and special
 * values, and reports the smallest input on which they disagree.
 *
 * @example
 * const undo = sum.register('int8', (n, data, stride, offset) => (n > 0 ? data[offset] : 0));
 * verifyKernel(sum, 'int8').failure.n; // => 2
 * undo();
 * @throws {TypeError} If `op` is not a reduction, `args` do not suit it, or for an unknown option.
 */
export function verifyKernel(
  op: AnyReduction,
  dtype: DType,
  options?: VerifyOptions,
): Verification {
  const definition = definitionOf('verifyKernel', op);
  checkDtype('verifyKernel', 'dtype', dtype);
  const checks = { args: listCheck(later), tolerance: checkNonNegative };
  const given = checkOptions('verifyKernel', options, checks);
  const { args = [], tolerance = dtype === 'float32' ? 1e-5 : 1e-12 } = given;

  function compare(values: number[], stride: number, padding: number): KernelFailure | null {
    const x = layOut(dtype, values, stride, padding);
    // Further inputs are the same values, rotated.
    const rotated = (by: number): number[] =>
      values.map((_, i) => values[(i + by) % values.length]);
    const others = Array.from({ length: (definition.inputs ?? 1) - 1 }, (_, k) =>
      layOut(dtype, rotated(k + 1), stride, padding),
    );
    const call = resolveCall(definition, [x, ...others, ...args], false);
    const { simd } = settings;
    const [actual, expected] = [dtype, 'generic' as const].map((kernel, isReference) => {
      try {
        settings.simd = simd && !isReference;
        const picking = { ...definition, pick: () => definition.pick(kernel) };
        return run({ ...call, resultDtype: 'generic', definition: picking }).toArray();
      } catch (error) {
        return error;
      } finally {
        settings.simd = simd;
      }
    });
    if (agree(actual, expected, tolerance)) return null;
    const { length: n, offset } = x;
    return { n, values: x.toArray() as unknown[], stride, offset, expected, actual };
  }

  for (const n of LENGTHS) {
    for (const [stride, padding] of LAYOUTS) {
      for (const values of lanesOf(dtype, n)) {
        let failure = compare(values, stride, padding);
        if (!failure) continue;
        // The lengths leave gaps, so a shorter part of this lane may fail too.
        for (let smaller: KernelFailure | null = failure; smaller && values.length > 0; ) {
          failure = smaller;
          values.pop();
          smaller = compare(values, stride, padding);
        }
        return { ok: false, failure };
      }
    }
  }
  return { ok: true, failure: null };
}
