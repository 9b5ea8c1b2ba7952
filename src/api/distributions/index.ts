export { digitize, type Histogram, type HistogramOptions, histogram } from './histogram.js';
export { correlationMatrix, covarianceMatrix, type MatrixOptions } from './matrices.js';
export { type TopOptions, topK } from './top.js';
