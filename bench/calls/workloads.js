// What is measured, as plain data: every peer, in either language, reads the same description.
//
// `shape` is that of the row-major array in memory, and `view` is then taken of it. `dims` is
// absent where everything is reduced. A row that is `aside` is outside the means.
import { TOLERANCES } from '../harness/answers.js';
import { lengthOf, square } from '../harness/data.js';

const line = (size) => [size];
const doubled = (size) => [2 * size];
const cube = (size) => Array(3).fill(Math.round(Math.cbrt(size)));
const tall = (size) => [Math.round(size / 4), 4];
const image = (size) => [...square(size / 3), 3];

const float32 = { dtype: 'float32' };
const uint8 = { dtype: 'uint8' };
const WINDOW_OPERATIONS = ['movingMean', 'movingVariance', 'movingMax', 'movingMedian'];

const windowRows = (window) =>
  WINDOW_OPERATIONS.map((name) => [`${name}, window ${window}`, name, line, { argument: window }]);

const POSITION_OPERATIONS = ['argmin', 'argmax', 'indexOf'];

const FAMILIES = {
  'whole array': [
    ['sum float64', 'sum', line],
    ['sum float32', 'sum', line, float32],
    ['sum uint8', 'sum', line, uint8],
    ['max', 'max', line],
    ['variance', 'variance', line],
    ['indexOf, absent', 'indexOf', line, { argument: -1 }],
    ['median', 'median', line],
    ['trimmedMean 10%', 'trimmedMean', line, { argument: 0.1 }],
    ['cumsum', 'cumsum', line],
  ],
  'square matrix': [
    ['sum square, dim 0', 'sum', square, { dims: [0] }],
    ['sum square, dim 1', 'sum', square, { dims: [1] }],
    ['argmax float32 square, dim 1', 'argmax', square, { ...float32, dims: [1] }],
    ['argmin square, dim 0', 'argmin', square, { dims: [0] }],
    ['stdev float32 square, dim 0', 'stdev', square, { ...float32, dims: [0] }],
    ['mean skipNaN square, dim 0', 'mean', square, { dims: [0], skipNaN: true }],
    ['quantiles square, dim 1', 'quantiles', square, { dims: [1], argument: [0.25, 0.5, 0.75] }],
  ],
  'tall and narrow': [
    ['mean float32 n×4, dim 0', 'mean', tall, { ...float32, dims: [0] }],
    ['sum n×4, dim 1', 'sum', tall, { dims: [1] }],
    ['mean uint8 image, dims 0,1', 'mean', image, { ...uint8, dims: [0, 1] }],
  ],
  'other layouts': [
    ['sum cube, dims 0,2', 'sum', cube, { dims: [0, 2] }],
    ['sum transposed', 'sum', square, { view: 'transposed' }],
    ['sum reversed', 'sum', line, { view: 'reversed' }],
    ['sum every second', 'sum', doubled, { view: 'everySecond' }],
  ],
  'windows of 100': windowRows(100),
};

function atSize(family, rows, size) {
  return rows.map(([name, operation, shapeOf, details = {}]) => {
    const { dtype = 'float64', skipNaN } = details;
    const shape = shapeOf(size);
    const x = { dtype, shape, high: dtype === 'uint8' ? 256 : 1, gaps: skipNaN ? 0.1 : 0 };
    const tolerance = POSITION_OPERATIONS.includes(operation) ? 0 : TOLERANCES[dtype];
    const layout = { dtype, shape, length: lengthOf(shape), inputs: { x } };
    return { family, name, operation, size, tolerance, batch: 1, ...layout, ...details };
  });
}

export const mainWorkloads = (size) =>
  Object.entries(FAMILIES).flatMap(([family, rows]) => atSize(family, rows, size));

// One such call is shorter than a reading of the clock, so a sample is a batch of them.
const TEN_VALUES = ['sum of ten values', 'sum', line, { batch: 1000 }];

/** The ten-value row has no size to choose, so every run has it, once. */
export function listWorkloads(sizes) {
  const widths = atSize('other windows', [...windowRows(10), ...windowRows(10000)], 1e6);
  return [
    ...sizes.flatMap(mainWorkloads),
    ...atSize('overhead', [TEN_VALUES], 10),
    ...(sizes.includes(1e6) ? widths.map((workload) => ({ ...workload, aside: true })) : []),
  ];
}
