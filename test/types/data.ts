import {
  Bool,
  type Decimal,
  Float64,
  Int32,
  Int64,
  TimestampMillisecond,
  Utf8,
  type Vector,
  vectorFromArray,
} from 'apache-arrow';
import {
  type ArrayInput,
  type ArrayOrLazy,
  array,
  asarray,
  concat,
  type DType,
  decode,
  defineReduction,
  greater,
  type LazyArray,
  lazy,
  max,
  mean,
  type NDArray,
  stack,
  sum,
  take,
  zeros,
} from 'ndreduce';
import { Tensor } from 'onnxruntime-common';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Got>(got: Got): {
  is<Wanted>(...proof: Same<Got, Wanted> extends true ? [] : [never]): void;
};

const x = zeros([2, 2]);

typeOf(decode(new Int16Array(1), { missing: [1, 2n], scale: 2 })).is<LazyArray<'float64'>>();
typeOf(decode(new Float32Array(1), { missing: null })).is<LazyArray<'float32'>>();
// @ts-expect-error The option is `missing`.
decode(x, { fill: 1 });

typeOf([...x]).is<number[]>();
typeOf([...array([1n])]).is<bigint[]>();
typeOf(x.toTypedArray()).is<Float64Array>();
typeOf(take(new Int8Array(2), [0]).dtype).is<'int8'>();
typeOf(concat([x, x]).dtype).is<'float64'>();
typeOf(stack([x, new Int8Array(2)]).dtype).is<DType>();

typeOf(mean(vectorFromArray([1, null], new Float64())).get()).is<number>();
typeOf(max(vectorFromArray([1, null], new Int32())).get()).is<number>();
typeOf(mean(vectorFromArray([1n], new Int64())).get()).is<number>();
typeOf(max(vectorFromArray([1], new TimestampMillisecond())).get()).is<number>();
typeOf(asarray(vectorFromArray(['a'], new Utf8())).get(0)).is<string | null>();
declare const column: Vector;
declare const prices: Vector<Decimal>;
typeOf(mean(column, { where: vectorFromArray([true], new Bool()) }).get()).is<number>();
typeOf(mean(prices).get()).is<number>();
// @ts-expect-error Arrow vectors are input only.
sum.assign(x, column, { dim: 0 });
typeOf(mean(new Tensor('float16', new Uint16Array(1), [1])).dtype).is<'float32'>();
mean({ data: new Float32Array(1), dims: [1], type: 'float32', stride: () => [1] });

export function plain(values: NDArray): number {
  const first: number = values.get(0);
  const rows: number[][] = values.toArray();
  typeOf(values.get(0)).is<unknown>();
  return first + rows[0][0] + values.get<number>(1);
}
plain(x);
plain(array(['a']));
export function generic<T>(values: NDArray<DType, T>): T {
  return values.get(0);
}
typeOf(x.get(0, 0)).is<number>();
// @ts-expect-error The dtype says that it is a number.
export const big: bigint = x.get(0, 0);
x.toArray<number[][]>().map((row) => row.length);
// @ts-expect-error The dtype says that they are numbers.
export const words: string[] = x.toArray();

// @ts-expect-error Floats are no mask.
sum(x, { where: x });
// @ts-expect-error Nor are they when lazy.
sum(x, { where: lazy(x) });
// @ts-expect-error Nor in a typed array.
sum(x, { where: new Float32Array(2) });
for (const where of [greater(x, 0), greater(lazy(x), 0), new Uint8Array(2), [true, false], true])
  sum(x, { where });
export function masks<D extends 'bool' | 'uint8'>(
  a: NDArray,
  b: ArrayInput,
  c: ArrayOrLazy,
  d: NDArray<D>,
): void {
  for (const where of [a, b, c]) sum(x, { where });
  sum(x, { where: d });
}
sum(x, { dims: Int32Array.of(0) });

defineReduction({
  name: 'average',
  output: 'float',
  kernels: { generic: (n, data, stride, offset) => data[offset] / n + stride },
  states: {
    kernel: (n, data, _stride, offset) => ({ n, total: data[offset] }),
    merge: (a, b) => ({ n: a.n + b.n, total: a.total + b.total }),
    finish: ({ n, total }) => total / n,
  },
});
