import * as nd from 'ndreduce';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `is(value)<number>(true)` compiles only for a value of exactly that type. */
declare function is<Actual>(value: Actual): <Expected>(same: Same<Actual, Expected>) => void;

const f32 = new Float32Array(4);
const i16 = new Int16Array(4);
const names = ['a', 'b'];

const months = nd.groups(i16, { sort: true, keys: [1, 2], skipMissing: true });
is(months)<nd.Groups<number>>(true);
is(months.sizes)<readonly number[]>(true);
is(nd.groups(new BigInt64Array(1)).keys)<readonly bigint[]>(true);
is(nd.groups(nd.greater(nd.lazy(f32), 0)).keys)<readonly boolean[]>(true);
is(months.spread(f32, { dim: 0 }).dtype)<'float32'>(true);
is(months.spread(i16).get(0))<number>(true);
is(nd.subtract(f32, months.spread(nd.groupBy(nd.mean, f32, months).values)).dtype)<'float32'>(true);

const routes = nd.groups({ origin: names, stops: i16 });
const { keys, values } = nd.groupBy(
  { flights: nd.count, delay: nd.mean, late: nd.any },
  f32,
  routes,
);
is(keys[0])<{ origin: string; stops: number }>(true);
is(values.flights.dtype)<'int32'>(true);
is(values.delay.dtype)<'float32'>(true);
is(values.late.get(0))<boolean>(true);
// @ts-expect-error There is no such result.
values.other;

is(nd.groupBy(nd.max, i16, { origin: names }).keys[0].origin)<string>(true);
is(nd.groupBy(nd.argmax, f32, [[1]], { dims: [0, 1], absolute: true }).values.dtype)<'int32'>(true);
is(nd.groupBy(nd.correlation, f32, names, f32).values.get(0))<number>(true);
is(nd.groupBy({ mean: nd.mean, r: nd.correlation }, f32, names, f32).values.r.get(0))<number>(true);
nd.groupBy({ n: nd.count, spread: nd.variance }, f32, names, { correction: 0, weights: f32 });
nd.groupBy({ n: nd.count, age: nd.mean }, [{ age: 3 }], names, { accessor: ({ age }) => age });

const summary = nd.summarize({ low: nd.min, total: nd.sum }, i16, { dim: 0, keepdims: true });
is(summary.low.dtype)<'int16'>(true);
is(summary.total.dtype)<'float64'>(true);
is(nd.summarize({ low: nd.min }, i16, { dtype: 'float32' }).low.dtype)<'float32'>(true);

// @ts-expect-error None of them takes it.
nd.summarize({ low: nd.min }, i16, { correction: 0 });
// @ts-expect-error Not a reduction.
nd.summarize({ low: Math.min }, i16);
// @ts-expect-error Not an object of reductions.
nd.summarize(nd.min, i16);
// @ts-expect-error Not a reduction.
nd.groupBy(Math.min, i16, names);
// @ts-expect-error `p` is missing.
nd.groupBy(nd.quantile, f32, names);
// @ts-expect-error Groups keep no dimensions.
nd.groupBy(nd.sum, f32, names, { keepdims: true });
