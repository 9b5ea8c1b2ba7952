// What is measured, as plain data: every peer, in either language, reads the same description.
//
// `shape` is that of the row-major array in memory, and `view` is then taken of it. `dims` is
// absent where everything is reduced. `group` is 'main', or 'widths' for rows outside the means.

export const SIZES = [1e6, 1e7];

const line = (size) => [size];
const doubled = (size) => [2 * size];
const square = (size) => Array(2).fill(Math.round(Math.sqrt(size)));
const cube = (size) => Array(3).fill(Math.round(Math.cbrt(size)));
const tall = (size) => [Math.round(size / 4), 4];
const image = (size) => [...square(size / 3), 3];

const float32 = { dtype: 'float32' };
const uint8 = { dtype: 'uint8' };
const WINDOW_OPERATIONS = ['movingMean', 'movingVariance', 'movingMax', 'movingMedian'];

const windowRows = (window) =>
  WINDOW_OPERATIONS.map((name) => [`${name}, window ${window}`, name, line, { argument: window }]);

const MAIN_ROWS = [
  ['sum float64', 'sum', line],
  ['sum float32', 'sum', line, float32],
  ['sum uint8', 'sum', line, uint8],
  ['max', 'max', line],
  ['variance', 'variance', line],
  ['indexOf, absent', 'indexOf', line, { argument: -1 }],
  ['median', 'median', line],
  ['trimmedMean 10%', 'trimmedMean', line, { argument: 0.1 }],
  ['cumsum', 'cumsum', line],
  ['sum square, dim 0', 'sum', square, { dims: [0] }],
  ['sum square, dim 1', 'sum', square, { dims: [1] }],
  ['argmax float32 square, dim 1', 'argmax', square, { ...float32, dims: [1] }],
  ['argmin square, dim 0', 'argmin', square, { dims: [0] }],
  ['stdev float32 square, dim 0', 'stdev', square, { ...float32, dims: [0] }],
  ['mean skipNaN square, dim 0', 'mean', square, { dims: [0], skipNaN: true }],
  ['quantiles square, dim 1', 'quantiles', square, { dims: [1], argument: [0.25, 0.5, 0.75] }],
  ['mean float32 n×4, dim 0', 'mean', tall, { ...float32, dims: [0] }],
  ['sum n×4, dim 1', 'sum', tall, { dims: [1] }],
  ['mean uint8 image, dims 0,1', 'mean', image, { ...uint8, dims: [0, 1] }],
  ['sum cube, dims 0,2', 'sum', cube, { dims: [0, 2] }],
  ['sum transposed', 'sum', square, { view: 'transposed' }],
  ['sum reversed', 'sum', line, { view: 'reversed' }],
  ['sum every second', 'sum', doubled, { view: 'everySecond' }],
  ...windowRows(100),
];

function atSize(rows, size, group) {
  return rows.map(([name, operation, shapeOf, details]) => {
    const shape = shapeOf(size);
    const length = shape.reduce((product, extent) => product * extent);
    return { name, operation, group, size, shape, length, dtype: 'float64', batch: 1, ...details };
  });
}

export const mainWorkloads = (size) => atSize(MAIN_ROWS, size, 'main');

// One such call is shorter than a reading of the clock, so a sample is a batch of them.
const TEN_VALUES = ['sum of ten values', 'sum', line, { batch: 1000 }];

/** The ten-value row has no size to choose, so every run has it, once. */
export function listWorkloads(sizes) {
  const widths = [...windowRows(10), ...windowRows(10000)];
  return [
    ...atSize([TEN_VALUES], 10, 'main'),
    ...sizes.flatMap(mainWorkloads),
    ...(sizes.includes(1e6) ? atSize(widths, 1e6, 'widths') : []),
  ];
}
