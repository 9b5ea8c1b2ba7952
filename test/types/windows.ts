import * as nd from 'ndreduce';

const singles = new Float32Array(4);
const times = new BigInt64Array(4);
const mask = nd.greater(nd.lazy(singles), 0);

nd.ewMean(singles, { alpha: 0.5, where: mask }) satisfies nd.NDArray<'float32', number>;
nd.ewStdev(times, { halfLife: 2, bias: true }) satisfies nd.NDArray<'float64', number>;
nd.ewVariance.assign(singles, singles, { span: 3 }) satisfies Float32Array;
nd.movingCovariance(singles, singles, 2, { correction: 0 }) satisfies nd.NDArray<'float32', number>;
nd.movingCorrelation(singles, [1, 2], 2, { center: true }) satisfies nd.NDArray<'float64', number>;
nd.movingMedian(times, 2, { dtype: 'int64' }) satisfies nd.NDArray<'int64', bigint>;
nd.diff(nd.lazy(singles), { lag: 2 }) satisfies nd.NDArray<'float32', number>;
nd.diff(times) satisfies nd.NDArray<'float64', number>;
nd.moving(nd.max, singles, 3, { center: true, where: mask }) satisfies nd.NDArray<
  'float32',
  number
>;

// @ts-expect-error: one of alpha, span and halfLife is needed
nd.ewMean(singles, {});
// @ts-expect-error: and only one
nd.ewMean(singles, { alpha: 0.5, span: 3 });
// @ts-expect-error: a mean has no bias
nd.ewMean(singles, { alpha: 0.5, bias: true });
// @ts-expect-error: a scan has no window to centre
nd.cumsum(singles, { center: true });
// @ts-expect-error: a correlation has no correction
nd.movingCorrelation(singles, singles, 2, { correction: 0 });
