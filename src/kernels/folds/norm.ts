/** The Euclidean norm, by Blue's method: squares are summed in one of three ranges. */

import { STATISTICS } from '../engine/binaries.js';
import type { Fold } from './fold.js';
import { sumOfProducts } from './products.js';
import { addStates } from './sum.js';

/** The values of a block are multiplied or divided by this where their squares sum to under 1 / LIMIT or over LIMIT. */
const SCALE = 2 ** 600;
const LIMIT = 2 ** 900;

export const normFold: Fold = {
  kind: 'fold',
  fields: ['small', 'medium', 'large'],
  fast: { name: 'norm', table: STATISTICS },
  block(run, [small, medium, large], lane) {
    const sum = sumOfProducts(run);
    small[lane] = sum < 1 / LIMIT ? sumOfProducts(run, SCALE, SCALE) : 0;
    large[lane] = sum > LIMIT ? sumOfProducts(run, 1 / SCALE, 1 / SCALE) : 0;
    medium[lane] = sum < 1 / LIMIT || sum > LIMIT ? 0 : sum;
  },
  merge: addStates,
  finish([small, medium, large], i) {
    // Whatever underflows on its way into the range above is too small to count there.
    if (large[i] > 0) return Math.sqrt(large[i] + medium[i] / SCALE / SCALE) * SCALE;
    if (medium[i] === 0) return Math.sqrt(small[i]) / SCALE;
    return Math.sqrt(small[i] > 0 ? medium[i] + small[i] / SCALE / SCALE : medium[i]);
  },
};
