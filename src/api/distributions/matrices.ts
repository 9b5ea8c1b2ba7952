import { checkBoolean, checkCount, checkDtype, checkNonNegative } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import type { ArrayOrLazy, Mask } from '../../core/input.js';
import { fillMatrix } from '../../dispatch/matrices/matrix.js';
import { later, type OptionChecks, reducedDims } from '../../dispatch/options.js';
import { definitionWith, resolveCall } from '../../dispatch/reduce/call.js';
import type { Definition } from '../../dispatch/reduce/definition.js';
import { produce } from '../../dispatch/result.js';
import type { PairStatistic } from '../../kernels/matrices/pair.js';
import type { DtypeOption, Result } from '../types.js';

/** The options of `covarianceMatrix` and `correlationMatrix`. */
export interface MatrixOptions {
  /** The dimension that runs over the observations; 0 by default. */
  dim?: number | undefined;
  /** Each pair of columns uses the rows in which neither is NaN. */
  skipNaN?: boolean | undefined;
  /** Booleans or integers, broadcast to `x`. Each pair uses the rows in which both are true. */
  where?: Mask | boolean | undefined;
  /** A pair with fewer rows gives NaN. */
  minCount?: number | undefined;
}

type MatrixFunction<Own = unknown> = <X extends ArrayOrLazy, D extends DType = never>(
  x: X,
  options?: MatrixOptions & Own & DtypeOption<D>,
) => NoInfer<Result<'float', X, D, never, number>>;

const MOST_COLUMNS = 2 ** 15;

const dimsOf: Definition['dimsOf'] = (caller, { dim = 0 }, x) => {
  if (x.ndims !== 2) throw wrongValue(caller, 'x', 'a matrix, of two dimensions', x);
  return reducedDims(caller, { dim }, x);
};

function defineMatrix<Signature>(kind: PairStatistic['kind'], own?: OptionChecks): Signature {
  const name = `${kind}Matrix`;
  const common = { dim: later, skipNaN: checkBoolean, where: later, minCount: checkCount };
  const checks = { ...common, dtype: checkDtype, ...own };
  const definition = definitionWith({ name, output: 'float', numeric: true, dimsOf }, checks);
  function matrix(...given: unknown[]): unknown {
    const call = resolveCall(definition, given, false);
    const [size] = call.keptShape;
    if (size > MOST_COLUMNS)
      throw wrongValue(name, 'the number of variables', 'at most 2^15', size);
    const { correction = 1, minCount = 0 } = call.options as Record<string, number>;
    return produce({ ...call, shape: [size, size] }, 'float64', call.x.order, (result) =>
      fillMatrix(call, { kind, correction, minCount }, result),
    );
  }
  return Object.defineProperty(matrix, 'name', { value: name }) as Signature;
}

/**
 * The covariance of each pair of columns. It divides by the number of rows less `correction`, which is 1
 * by default.
 *
 * @example
 * covarianceMatrix([[1, 6], [2, 4], [3, 2]]).toArray(); // => [[1, -2], [-2, 4]]
 * @throws {RangeError} If `x` is no matrix or has over 2^15 variables, or `dim` is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const covarianceMatrix: MatrixFunction<{ correction?: number | undefined }> =
  /* @__PURE__ */ defineMatrix('covariance', {
    correction: checkNonNegative,
  });

/**
 * Pearson's correlation of each pair of columns, from -1 to 1. A constant column gives NaN.
 *
 * @example
 * correlationMatrix([[1, 6], [2, 4], [3, 2]]).toArray(); // => [[1, -1], [-1, 1]]
 * @throws {RangeError} If `x` is no matrix or has over 2^15 variables, or `dim` is out of range.
 * @throws {TypeError} For an unknown option, or a string or object among the elements.
 */
export const correlationMatrix: MatrixFunction = /* @__PURE__ */ defineMatrix('correlation');
