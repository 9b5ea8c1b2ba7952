// Calls of every window and scan, for the test that all compiled engines give the same bits.
import * as nd from 'ndreduce';

const optionsOf = ({ dims, ...rest }, own) => ({ ...rest, dim: dims.at(-1) ?? 0, ...own });

const moving = (name, window, own, ...args) => [
  `${name} of ${window}`,
  (x, y, options) => {
    const all = optionsOf(options, { dtype: 'float64', ...own });
    const inputs = name.startsWith('movingCo') ? [x, y] : [x];
    return nd[name](...inputs, Math.min(window, x.shape[all.dim]), ...args, all);
  },
];
const scan = (name, own) => [name, (x, _y, options) => nd[name](x, optionsOf(options, own))];

/** Each takes two arrays of one shape, and the options of a reduction. */
export const WINDOWS = Object.fromEntries([
  moving('movingSum', 7, { dtype: undefined }),
  moving('movingMean', 300, { partial: true }),
  moving('movingMean', 4, { center: true, minCount: 1 }),
  moving('movingVariance', 140, { partial: true }),
  moving('movingStdev', 9, { center: true }),
  moving('movingMin', 33),
  moving('movingMax', 2, { dtype: undefined }),
  moving('movingMedian', 5),
  moving('movingQuantile', 20, { center: true }, 0.3),
  moving('movingCovariance', 12),
  moving('movingCorrelation', 130, { partial: true }),
  ...['cumsum', 'cumprod', 'cummin', 'cummax'].map((name) => scan(name)),
  scan('ewMean', { alpha: 0.1 }),
  scan('ewVariance', { span: 9, adjust: false }),
  scan('ewStdev', { halfLife: 3, bias: true }),
]);
