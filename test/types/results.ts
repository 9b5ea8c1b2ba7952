import ndarray from 'ndarray';
import * as nd from 'ndreduce';
import { benchmark, verifyKernel } from 'ndreduce/bench';
import { createPool, share } from 'ndreduce/parallel';
import { toScijs } from 'ndreduce/scijs';

type Same<A, B> = [A] extends [B]
  ? [B] extends [A]
    ? [A] extends [never]
      ? false
      : true
    : false
  : false;

/** `is(result)<'int32', number>(true)` compiles only for that dtype and element type. */
declare function is<D extends nd.DType, T>(
  x: nd.NDArray<D, T>,
): <Dtype, Item>(same: Same<[D, T], [Dtype, Item]>) => void;

const f32 = nd.zeros([2, 2], { dtype: 'float32' });
const i16 = new Int16Array(4);
const i64 = nd.array([[1n]]);
const people = [{ age: 3 }];

is(nd.array([[1]]))<'float64', number>(true);
is(nd.array([true]))<'bool', boolean>(true);
is(nd.array(i16))<'int16', number>(true);
is(nd.asarray(['a']))<'generic', string>(true);
is(nd.scalar(1n))<'int64', bigint>(true);
is(f32.astype('uint64').transpose())<'uint64', bigint>(true);

is(nd.sum(f32))<'float32', number>(true);
is(nd.sum(i16))<'float64', number>(true);
is(nd.sum(i64))<'int64', bigint>(true);
is(nd.sum(i16, { dtype: 'int64' }))<'int64', bigint>(true);
is(nd.mean(i64))<'float64', number>(true);
is(nd.max(i16))<'int16', number>(true);
is(nd.max(i64, { dim: 0 }))<'int64', bigint>(true);
is(nd.max([1, 2]))<'generic', number>(true);
is(nd.max(people, { accessor: (person) => person.age }))<'generic', number>(true);
is(nd.max(ndarray(i16)))<'int16', number>(true);
is(nd.max({ data: new Float32Array(1), dims: [1] }))<'float32', number>(true);
is(nd.any(f32))<'bool', boolean>(true);
is(nd.argmax(f32))<'int32', number>(true);
is(nd.quantile(f32, 0.5, { method: 'hazen' }))<'float32', number>(true);
is(nd.indexOf(i16, 1, 2, { dtype: 'int64' }))<'int64', bigint>(true);
is(nd.indexOf(i16, 1, { dtype: 'int64' }))<'int64', bigint>(true);
is(nd.findIndex(people, (person) => person.age > 1))<'int32', number>(true);
is(nd.join(i16, '-'))<'generic', string>(true);
is(nd.join(i16, { sep: '-' }))<'generic', string>(true);
is(nd.tversky('a', 'b'))<'float64', number>(true);
is(nd.movingMax(i16, 2))<'int16', number>(true);
is(nd.cumsum(i64))<'int64', bigint>(true);
is(nd.moving(nd.quantile, f32, 2, 0.5, { method: 'lower' }))<'float32', number>(true);
is(nd.groupBy(nd.any, i16, ['a']).values)<'bool', boolean>(true);
is(nd.add(f32, 1))<'float32', number>(true);
is(nd.add(f32, i16))<'float64', number>(true);
is(nd.map((a, b) => a + Number(b), i16, i64))<'float64', number>(true);
is(nd.map((a) => a > 0, i16, { dtype: 'bool' }))<'bool', boolean>(true);
is(await nd.reduceChunks(nd.max, [i64], { concurrency: 2 }))<'int64', bigint>(true);
is(await createPool().reduce(nd.median, share(f32), { dim: 0 }))<'float32', number>(true);
nd.sum.assign(f32, i16, { dim: 0 }) satisfies Int16Array;
nd.incrMinMax()(1) satisfies [number, number];
toScijs(f32).get(0, 0) satisfies number;
toScijs(f32) satisfies ndarray.NdArray;
toScijs(i16) satisfies ndarray.NdArray<Int16Array>;
is(nd.quantile(f32, ndarray(Float64Array.of(0, 1)), { dim: 1 }))<'float32', number>(true);
is(nd.max({ data: new Uint8Array(1), dims: [1], type: 'bool' as const }))<'bool', boolean>(true);

const countAbove = nd.defineReduction({
  name: 'countAbove',
  args: ['threshold'],
  output: 'int32',
  kernels: {
    generic: (n, data, stride, offset, threshold) => Number(data[offset + n * stride] > threshold),
    int64: (_n, data, _stride, offset) => Number(data[offset] > 0n),
  },
  states: { merge: (a, b) => a + b },
});
is(countAbove(f32, 30, { dims: [0], keepdims: true }))<'int32', number>(true);
nd.sum.register('float32', (n, data) => data.subarray(0, n).length);
nd.partial(countAbove, f32, [1, 2], { dim: 0 });
verifyKernel(countAbove, 'int64', { args: [1] });
await benchmark(nd.indexOf, { args: [1], against: { own: (x) => x.length } });

// @ts-expect-error The option is dim.
nd.sum(f32, { axis: 0 });
// @ts-expect-error Only the spreads take it.
nd.sum(f32, { correction: 0 });
// @ts-expect-error It takes a boolean.
nd.sum(f32, { keepdims: 1 });
// @ts-expect-error There is no such dtype.
nd.sum(f32, { dtype: 'float16' });
// @ts-expect-error A position is no float.
nd.argmax(f32, { dtype: 'float32' });
// @ts-expect-error The dtype is that of out.
nd.sum.assign(f32, i16, { dtype: 'int16' });
// @ts-expect-error Several at once are for quantiles.
nd.quantile(f32, [0.25, 0.75]);
// @ts-expect-error There is no such method.
nd.quantile(f32, 0.5, { method: 'cubic' });
// @ts-expect-error A window runs along one dimension.
nd.movingMean(f32, 2, { dims: [0] });
// @ts-expect-error The threshold is missing.
countAbove(f32);
// @ts-expect-error A number is no array.
nd.sum(5);
// @ts-expect-error The fields are read-only.
f32.shape[0] = 1;
