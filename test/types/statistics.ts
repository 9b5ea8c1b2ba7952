import * as nd from 'ndreduce';

const f32 = nd.zeros([2, 2], { dtype: 'float32' });
const i16 = new Int16Array(2);
const i64 = new BigInt64Array(2);

nd.mean(f32, { weights: [1, 2], dim: 0, minCount: 1 }) satisfies nd.NDArray<'float32'>;
nd.stdev(i16, { weights: nd.lazy(i16), correction: 0 }) satisfies nd.NDArray<'float64'>;
nd.sum(i64, { weights: i16 }).get() satisfies bigint;
nd.first(i64).get() satisfies bigint;
nd.last(i16, { minCount: 2 }) satisfies nd.NDArray<'int16'>;
nd.countNonzero(f32) satisfies nd.NDArray<'int32'>;
nd.norm(f32, { ord: Infinity }) satisfies nd.NDArray<'float32'>;
nd.logSumExp(i16) satisfies nd.NDArray<'float64'>;
nd.kurtosis(i16, { bias: false }).get() satisfies number;
nd.dot(f32, f32) satisfies nd.NDArray<'float32'>;
nd.dot(f32, i16) satisfies nd.NDArray<'float64'>;
nd.covariance.assign(f32, f32, new Float32Array(2), {
  dim: 0,
  correction: 0,
}) satisfies Float32Array;
nd.defineReduction({
  name: 'mixed',
  output: 'float',
  inputs: 2,
  formula: (x, y) => nd.add(nd.correlation(x, y), nd.mean(x, { weights: y, minCount: 2 })),
});

// @ts-expect-error Only some reductions take weights.
nd.max(f32, { weights: [1, 2] });
// @ts-expect-error It is a number.
nd.sum(f32, { minCount: true });
// @ts-expect-error It takes two arrays.
nd.correlation(f32);
// @ts-expect-error A correlation has no correction.
nd.correlation(f32, f32, { correction: 0 });
// @ts-expect-error It is a boolean.
nd.skewness(f32, { bias: 0 });
