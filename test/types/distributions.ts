import * as nd from 'ndreduce';

const f32 = nd.zeros([2, 2], { dtype: 'float32' });
const times = nd.array([1n, 2n]);

nd.median(f32, { weights: nd.lazy(f32) }) satisfies nd.NDArray<'float32'>;
nd.quantiles(f32, [0.5], { weights: [1, 2], method: 'inverted_cdf' });
nd.median(times, { dtype: 'int64' }).get() satisfies bigint;
// @ts-expect-error: it takes no weights
nd.midsummary(f32, 0.1, { weights: [1, 2] });

nd.mode(times).get() satisfies bigint;
nd.mode(f32).get() satisfies number;
nd.countDistinct(['a']) satisfies nd.NDArray<'int32'>;

nd.histogram(nd.lazy(f32), { bins: [0, 1] }).counts satisfies nd.NDArray<'int32'>;
nd.histogram(f32, { weights: f32, range: [0, 1] }).counts satisfies nd.NDArray<'float64'>;
nd.histogram(f32, { dtype: 'int64' }).counts.get(0) satisfies bigint;
nd.histogram([{ age: 1 }], { accessor: ({ age }) => age }).edges.get(0) satisfies number;
// @ts-expect-error: bins are a number or the edges
nd.histogram(f32, { bins: 'auto' });
nd.digitize(nd.lazy(f32), [0, 1]) satisfies nd.NDArray<'int32'>;

nd.topK(times, 1).values.get(0) satisfies bigint;
nd.topK([1, 2], 1, { largest: false }).values.get(0) satisfies number;
nd.topK(nd.lazy(f32), 1).indices satisfies nd.NDArray<'int32'>;

nd.covarianceMatrix(f32, { correction: 0 }) satisfies nd.NDArray<'float32'>;
nd.correlationMatrix([[1, 2]], { skipNaN: true }) satisfies nd.NDArray<'float64'>;
// @ts-expect-error: a correlation has no correction
nd.correlationMatrix(f32, { correction: 0 });

nd.digitize(f32, nd.lazy([1, 2]));
nd.histogram(f32, { bins: nd.lazy([1, 2]) });
