/** Overloads would break most of these: unions, `then`, `call` and `ReturnType` need one signature. */
import * as nd from 'ndreduce';

const x = nd.array([1, 2]);
const untyped = JSON.parse('[1]');

for (const op of [nd.sum, nd.mean, nd.max]) op(x, { dim: 0 }).toArray();
for (const op of [nd.abs, nd.sqrt]) op(x).toArray();
Promise.resolve(x)
  .then(nd.signum)
  .then(nd.mean)
  .then((result) => result.get());
nd.sum.call(null, x).get();
nd.add.bind(null, x)(1).toArray();
nd.groupBy.call(null, nd.sum, x, [1, 1]).values.toArray();

nd.quantile(untyped, untyped).get();
nd.dot(untyped, untyped).get();
nd.add(untyped, untyped).toArray();
nd.groupBy(untyped, untyped, untyped).values.toArray();

type Stored = typeof nd.add | typeof nd.signum | typeof nd.polyval | typeof nd.sum;
export const read = (result: ReturnType<Stored>) => result.get();
export const readGroups = (result: ReturnType<typeof nd.groupBy>) => result.values.toArray();

export function standardized<X extends nd.ArrayInput>(values: X): nd.NDArray {
  return nd.divide(nd.subtract(values, nd.mean(values)), nd.stdev(values));
}

/** What may be stored or lazy gives a result that may be either. */
export function root(values: nd.NDArray | nd.LazyArray): void {
  // @ts-expect-error It may be lazy.
  nd.sqrt(values).toArray();
  // @ts-expect-error It may be stored.
  nd.sqrt(values) satisfies nd.LazyArray;
}
