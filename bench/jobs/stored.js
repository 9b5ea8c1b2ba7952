import { Float64, makeData, makeVector } from 'apache-arrow';
import * as nd from 'ndreduce';

export const stored = [
  {
    name: 'mean of packed int16 with a fill value',
    inputs: (size) => ({
      x: { dtype: 'int16', shape: [size], high: 10_000, gaps: 0.05, fill: -9999 },
      missing: -9999,
      scale: 0.01,
      offset: 250,
    }),
    ours: ({ x, ...packing }) => [nd.mean, nd.decode(x, packing), { skipNaN: true }],
    loop({ x, missing, scale, offset }) {
      let sum = 0;
      let count = 0;
      for (let i = 0; i < x.length; i++) {
        if (x[i] === missing) continue;
        sum += x[i];
        count++;
      }
      return (sum / count) * scale + offset;
    },
  },
  {
    // Everyone gets the column's two buffers: the values, and a bit for each that is not null.
    name: 'mean of an Arrow column with 5% nulls',
    inputs: (size) => ({
      x: { dtype: 'float64', shape: [size] },
      validity: {
        dtype: 'uint8',
        shape: [Math.ceil(size / 8)],
        pattern: 'bits',
        unset: 0.05,
        seed: 1,
      },
    }),
    ours({ x, validity }) {
      const data = makeData({ type: new Float64(), data: x.data, nullBitmap: validity.data });
      return [nd.mean, makeVector(data), { skipNaN: true }];
    },
    loop({ x, validity }) {
      let sum = 0;
      let count = 0;
      for (let i = 0; i < x.length; i++) {
        if ((validity[i >> 3] & (1 << (i & 7))) === 0) continue;
        sum += x[i];
        count++;
      }
      return sum / count;
    },
  },
];
