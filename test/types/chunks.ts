import { argmax, greater, groups, max, mean, type NDArray, quantile, reduceChunks } from 'ndreduce';
import { createCluster } from 'ndreduce/bullmq';

// zarrita's own declarations do not pass a check of libraries.
declare function open(name: string): Promise<{
  shape: number[];
  chunks: number[];
  dtype: 'float32';
  getChunk(coordinates: number[]): Promise<unknown>;
}>;
const source = await open('rain');
const pieces = [new Int16Array(2)];

export const plain: NDArray<'int16'> = await reduceChunks(max, pieces);
export const transformed: NDArray<'bool'> = await reduceChunks(max, pieces, {
  transform: (x) => greater(x, 0),
});
export const several: { mean: NDArray<'float64'>; at: NDArray<'int32'> } = await reduceChunks(
  { mean, at: argmax },
  pieces,
  { weights: [1, 2] },
);
export const grouped: { keys: string[]; values: NDArray } = await reduceChunks(
  quantile,
  source,
  0.5,
  {
    groups: groups(['a']),
    maxBytes: 1e6,
  },
);

const cluster = createCluster({ connection: { port: 1 }, open });
export const remote: { keys: number[]; values: { mean: NDArray } } = await cluster.reduce(
  { mean },
  'rain',
  {
    groups: [1, 2],
  },
);

// @ts-expect-error: there is no default connection.
createCluster({ open });
// @ts-expect-error: max takes no weights.
await reduceChunks(max, source, { weights: [1] });
// @ts-expect-error: a transform gives a lazy array.
await reduceChunks(max, source, { transform: () => 1 });
