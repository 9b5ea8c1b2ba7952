import { checkIndex, checkOptions } from '../../core/checks.js';
import { copyInto, stretchOf } from '../../core/copy.js';
import type { DType } from '../../core/dtypes.js';
import { showShape, wrongKind, wrongValue } from '../../core/errors.js';
import type { ArrayOrLazy, DTypeOf } from '../../core/input.js';
import { checkPlainArrays } from '../../core/limits.js';
import { NDArray } from '../../core/ndarray.js';
import { promote } from '../../core/promote.js';
import { checkShape, lengthOf, sameShape } from '../../core/shape.js';
import { squeeze } from '../../core/views.js';
import { evaluateInto } from '../../dispatch/elements/evaluate.js';
import { checkHasDims, later } from '../../dispatch/options.js';
import { type Input, toInput } from '../../dispatch/read/input.js';
import { produce } from '../../dispatch/result.js';

/** The one dtype of `All`, or any where they differ. */
type CommonDType<All extends DType, Each extends DType = All> = Each extends unknown
  ? [All] extends [Each]
    ? Each
    : DType
  : never;

type Joined<X extends readonly ArrayOrLazy[]> = NDArray<CommonDType<DTypeOf<X[number]>>>;

function inputsOf(caller: string, arrays: unknown): Input[] {
  if (!Array.isArray(arrays)) throw wrongKind(caller, 'arrays', 'a plain array of arrays', arrays);
  if (arrays.length === 0) throw wrongValue(caller, 'arrays', 'one or more arrays', arrays);
  return Array.from(arrays, (x, i) => toInput(caller, `array ${i}`, x));
}

/** Where it `stacks`, the inputs lack `dim`, and each is one slice of the result. */
function joinAlong(caller: string, arrays: unknown, options: unknown, stacks: boolean): NDArray {
  const inputs = inputsOf(caller, arrays);
  const [first] = inputs;
  if (!stacks) checkHasDims(caller, first, 'array 0');
  const { dim: given = 0 } = checkOptions(caller, options, { dim: later });
  const dim = checkIndex(caller, 'dim', given, first.ndims + +stacks);
  const restOf = (x: Input): readonly number[] => (stacks ? x.shape : x.shape.toSpliced(dim, 1));
  const sizes = inputs.map((x, i) => {
    if (x.ndims === first.ndims && sameShape(restOf(x), restOf(first)))
      return stacks ? 1 : x.shape[dim];
    const like = stacks
      ? first.shape
      : [...restOf(first).slice(0, dim), 'n', ...restOf(first).slice(dim)];
    throw wrongValue(caller, `array ${i}`, `like the first, of shape ${showShape(like)}`, x);
  });
  const total = sizes.reduce((a, b) => a + b);
  const shape = checkShape(caller, 'the result', restOf(first).toSpliced(dim, 0, total));
  const dtype = promote(inputs.map((x) => x.dtype));
  if (dtype === 'generic') checkPlainArrays(caller, 'the result', [lengthOf(shape)], dtype);
  return produce({ caller, shape, resultDtype: dtype }, dtype, first.order, (result) => {
    let start = 0;
    for (const [i, x] of inputs.entries()) {
      const stretch = stretchOf(result, dim, start, sizes[i]);
      const place = stacks ? { ...stretch, ...squeeze(stretch, dim) } : stretch;
      if (x instanceof NDArray) copyInto(caller, x, place);
      else if (x.length > 0) evaluateInto(caller, x.expression, place);
      start += sizes[i];
    }
  });
}

/**
 * The arrays one after another along `dim` (default 0), in a new array. Their other sizes agree.
 * Dtypes that differ give the narrowest that holds them all, or else `float64`.
 *
 * @example
 * concat([[[1, 2]], [[3, 4], [5, 6]]]).toArray(); // => [[1, 2], [3, 4], [5, 6]]
 * @throws {RangeError} For no arrays, shapes that disagree, or a `dim` that they lack.
 * @throws {TypeError} If `arrays` is not a plain array of arrays, or the first is zero-dimensional.
 */
export function concat<X extends readonly ArrayOrLazy[]>(
  arrays: X,
  options?: { dim?: number | undefined },
): Joined<X>;
export function concat(arrays: unknown, options?: unknown): NDArray {
  return joinAlong('concat', arrays, options, false);
}

/**
 * Arrays of one shape as the slices of a new dimension at `dim` (default 0). The dtype is as for `concat`.
 *
 * @example
 * stack([[1, 2], [3, 4]], { dim: 1 }).toArray(); // => [[1, 3], [2, 4]]
 * @throws {RangeError} For no arrays, shapes that differ, or a `dim` that the result lacks.
 * @throws {TypeError} If `arrays` is not a plain array of arrays.
 */
export function stack<X extends readonly ArrayOrLazy[]>(
  arrays: X,
  options?: { dim?: number | undefined },
): Joined<X>;
export function stack(arrays: unknown, options?: unknown): NDArray {
  return joinAlong('stack', arrays, options, true);
}
