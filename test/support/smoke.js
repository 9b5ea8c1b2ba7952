// One call of each family, with known answers, for runtimes that cannot run the test suite.
// `smoke` refers to nothing outside itself, so its text can be sent to them.
export function smoke(nd) {
  const own = nd.arange(200_000).reshape([400, 500]);
  const callers = Float32Array.from(own.data);
  const formula = (x) => nd.mean(nd.abs(nd.subtract(x, nd.mean(x))));
  const deviation = nd.defineReduction({ name: 'deviation', output: 'float', formula });
  const fused = nd.round(nd.exp(nd.log(nd.add(nd.lazy(own), 1))));
  return {
    backends: [
      nd.sum.explain(own),
      nd.sum.explain(callers),
      nd.sum.explain(fused),
      deviation.explain(callers),
    ].map(({ backend }) => backend),
    results: [
      nd.sum(own),
      nd.mean(callers),
      nd.max(own, { dim: 0 }).slice(0),
      nd.argmin(own.flip(1)),
      nd.variance(own, { dim: 1 }).slice(0),
      nd.indexOf(callers, 150_000),
      nd.median(own),
      nd.movingMean(callers, 101).slice(-1),
      nd.finish(nd.count, nd.partial(nd.count, own)),
      nd.max(fused, { where: nd.less(nd.lazy(own), 1000) }),
      nd.sum(nd.cos(nd.multiply(nd.lazy(callers), 0))),
      deviation(callers),
    ].map((result) => result.get()),
  };
}

export const expectedSmoke = (backend) => ({
  backends: Array(4).fill(backend),
  results: [
    19_999_900_000, 99_999.5, 199_500, 499, 20_875, 150_000, 99_999.5, 199_949, 200_000, 1000,
    200_000, 50_000,
  ],
});
