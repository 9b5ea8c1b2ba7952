import * as nd from 'ndreduce';
import * as compute from 'ndreduce/compute';
import { share } from 'ndreduce/parallel';
import { toScijs } from 'ndreduce/scijs';
import { expect, test } from 'vitest';

// A detached typed array looks like an empty one, which many functions would take.
const lost = new Float64Array(3);
structuredClone(lost, { transfer: [lost.buffer] });
const same = (value) => value;

test.each(
  [
    () => nd.array(lost),
    () => nd.array([lost, lost]),
    () => nd.array([[1, 2, 3], lost]),
    () => nd.sum([lost, lost]),
    () => nd.sum([], { where: lost }),
    () => nd.sum.assign(nd.zeros([0, 2]), lost, { dim: 1 }),
    () => nd.quantiles([1], lost),
    () => nd.indexOf(nd.zeros([0, 2]), lost),
    () => nd.join(lost),
    () => nd.tversky([1], lost),
    () => nd.cumsum(lost),
    () => nd.movingMean(lost, 1, { partial: true }),
    () => nd.moving(nd.sum, lost, 1, { partial: true }),
    () => nd.map(same, lost),
    () => nd.polyval(lost, [1]),
    () => nd.groupBy(nd.sum, [], lost),
    () => nd.partial(nd.sum, lost),
    () => nd.reduceChunks(nd.sum, [lost]),
    () => share(lost),
    () => toScijs(lost),
    () => compute.truncmean(lost, 0.2),
    () => compute.quantile(lost, 0.2),
    () => compute.variance(lost),
    () => compute.variance(lost, { accessor: same }),
    () => compute.mmean(lost, 1),
    () => compute.find(lost, same),
    () => compute.signum(lost),
    () => compute.signum(lost, { accessor: same }),
    () => compute.polyval(lost, 1),
    () => compute.polyval([1], lost, { accessor: same }),
    () => compute.arrayfun(same, lost),
    () => compute.tversky([1], lost),
  ].map((call) => [String(call).replace(/^.*?\.|__vite\w+\./g, ''), call]),
)('%s says that the buffer is detached', async (_name, call) => {
  await expect(async () => call()).rejects.toThrow(/^(?!NDArray).*detached or has shrunk/);
});
