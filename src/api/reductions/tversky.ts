import { addresser } from '../../core/axes.js';
import { elementAt, isMissing } from '../../core/cast.js';
import { type Callback, checkBoolean, checkNonNegative } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { type ArrayInput, type ArrayOrLazy, toNDArray } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { broadcastShapes, contiguousStrides, lengthOf } from '../../core/shape.js';
import { broadcast, pick } from '../../core/views.js';
import { checkHasDims, lastDimByDefault } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import type { Binder, Call } from '../../dispatch/reduce/definition.js';
import type { Explanation } from '../../dispatch/reduce/run.js';
import type { Lane } from '../../kernels/lanes/lane.js';
import { addMember, type Members, tverskyReducer } from '../../kernels/lanes/tversky.js';
import type { DtypeOption, ReduceOptions, Registrable } from '../types.js';

/** The options of `tversky`. `where` applies to `a` alone. */
export interface TverskyOptions extends ReduceOptions<never> {
  /** The weight of the values only in `a`; 1 by default. */
  alpha?: number | undefined;
  /** The weight of the values only in `b`; 1 by default. */
  beta?: number | undefined;
  /** Use the symmetric form of the index. */
  symmetric?: boolean | undefined;
}

type Sets = ArrayOrLazy | string;

/** A registered kernel gets the lane of `a`, and the lane of `b` as a set. */
export interface Tversky
  extends Registrable<[b: Members, alpha: number, beta: number, symmetric: boolean]> {
  <D extends DType = 'float64'>(
    a: Sets,
    b: Sets,
    options?: TverskyOptions & DtypeOption<D>,
  ): NDArray<NoInfer<D>>;
  /** Writes the result into `out`, and returns `out`. A call that throws leaves it unchanged. */
  assign<Out extends ArrayInput>(a: Sets, b: Sets, out: Out, options?: TverskyOptions): Out;
  /** Says how the call would run, and computes nothing. */
  explain(a: Sets, b: Sets, options?: TverskyOptions & DtypeOption<DType>): Explanation;
}

/** An operand, broadcast, and the accessor that gets flat indices in the operand as it was given. */
interface Operand {
  x: NDArray;
  accessor: Call['accessor'];
}

/** Broadcasts the two operands against each other in every dimension but those of the lanes. */
function arrange(caller: string, [a, b, ...rest]: unknown[], assigns: boolean): unknown[] {
  const arrays = Object.entries({ a, b }).map(([name, given]) => {
    const x = toNDArray(caller, name, typeof given === 'string' ? [...given] : given);
    checkHasDims(caller, x, name);
    return x;
  });
  const deeper = arrays[+(arrays[1].ndims > arrays[0].ndims)];
  const { ndims } = deeper;
  const options = Object(rest[+assigns]) as Call['options'];
  const dims = lastDimByDefault(caller, options, deeper);
  const shapes = arrays.map(({ shape }) => [...Array(ndims - shape.length).fill(1), ...shape]);
  const common = broadcastShapes(
    caller,
    shapes.map((shape) => shape.map((size, dim) => (dims.includes(dim) ? 1 : size))),
  );
  const [first, second] = arrays.map((own, i): Operand => {
    const x = own.broadcastTo(
      common.map((size, dim) => (dims.includes(dim) ? shapes[i][dim] : size)),
    );
    if (typeof options.accessor !== 'function') return { x, accessor: undefined };
    const flat = { shape: own.shape, strides: contiguousStrides(own.shape), offset: 0 };
    const ownIndex = addresser(broadcast(caller, 'a', flat, x.shape));
    return {
      x,
      accessor: (element, index) => (options.accessor as Callback)(element, ownIndex(index)),
    };
  });
  if (first.accessor) rest[+assigns] = { ...options, accessor: first.accessor };
  return [first.x, second, ...rest];
}

/**
 * Builds each lane's set. Lanes with the same key hold the same elements. A set is kept once its key
 * has come twice, so a broadcast lane is not built again and again, and no other is held.
 */
function setBuilder(): (key: unknown, fill: (add: (value: unknown) => void) => void) => Members {
  const kept = new Map<unknown, Members | undefined>();
  let latest: [key: unknown, members: Members] | undefined;
  return (key, fill) => {
    const known = latest && latest[0] === key ? latest[1] : kept.get(key);
    if (known) return known;
    const members = new Set<unknown>();
    fill((value) => addMember(members, value));
    kept.set(key, kept.has(key) ? members : undefined);
    latest = [key, members];
    return members;
  };
}

function setsOfLanes(): (lane: Lane) => Members {
  const build = setBuilder();
  return (lane) => build(lane.key(), (add) => lane.visit(add));
}

/** Gives each lane of `b` as a set. */
const bindSets: Binder = ({ caller, x: { order }, dims, kept, options }, operand) => {
  const { x, accessor } = operand as Operand;
  const flat = { shape: x.shape, strides: contiguousStrides(x.shape), offset: 0 };
  const [[startOf, distanceTo], [firstIndexOf, indexDistanceTo]] = [x, flat].map((layout) => [
    addresser(pick(layout, order === 'row-major' ? kept : kept.toReversed())),
    addresser({ ...pick(layout, dims), offset: 0 }),
  ]);
  const length = lengthOf(pick(x, dims).shape);
  const build = setBuilder();
  return (lane) => {
    const start = startOf(lane);
    return build(start, (add) => {
      for (let i = 0; i < length; i++) {
        const element = elementAt(x.dtype, x.data, start + distanceTo(i));
        const value = accessor
          ? accessor(element, firstIndexOf(lane) + indexDistanceTo(i))
          : element;
        if (!(options.skipNaN && isMissing(value))) add(value);
      }
      x.checkIntact(caller, 'b');
    });
  };
};

/**
 * The Tversky index of the lanes of `a` and `b`, taken as sets, along the last dimension. The other
 * dimensions broadcast, and a string is a lane of code points.
 *
 * @example
 * tversky([1, 2, 3], [[1, 2, 3], [3, 4, 5]]).toArray(); // => [1, 0.2]
 * @throws {RangeError} If a weight is negative, or the other dimensions do not broadcast.
 * @throws {TypeError} If an operand is zero-dimensional, or neither an array nor a string.
 */
export const tversky: Tversky = /* @__PURE__ */ defineReduction({
  name: 'tversky',
  output: 'float64',
  dimsOf: lastDimByDefault,
  arrange,
  args: [bindSets],
  options: { alpha: checkNonNegative, beta: checkNonNegative, symmetric: checkBoolean },
  defaults: { alpha: 1, beta: 1, symmetric: false },
  builtIn: ({ options: { alpha, beta, symmetric } }) =>
    tverskyReducer(alpha as number, beta as number, symmetric as boolean, setsOfLanes()),
});
