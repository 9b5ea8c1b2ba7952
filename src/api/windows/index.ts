export * from './accumulators.js';
export { type DecayOptions, ewMean, ewStdev, ewVariance } from './decaying.js';
export { diff } from './diff.js';
export { moving } from './moving.js';
export * from './pairs.js';
export * from './scans.js';
export type { SeriesOptions, WindowOptions } from './types.js';
export * from './windows.js';
