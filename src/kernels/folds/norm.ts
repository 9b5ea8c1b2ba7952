/** The Euclidean norm, by Blue's method: squares are summed in one of three ranges. */

import { STATISTICS } from '../engine/binaries.js';
import type { Fold } from './fold.js';
import { sumOfProducts } from './products.js';
import { sumFold } from './sum.js';

/** The values of a block are multiplied or divided by this where their squares sum to under 1 / LIMIT or over LIMIT. */
const SCALE = 2 ** 600;
const LIMIT = 2 ** 900;

export const normFold: Fold = {
  kind: 'fold',
  fields: ['small', 'medium', 'large'],
  fast: { name: 'norm', table: STATISTICS },
  block(n, data, stride, offset, [small, medium, large], lane) {
    const sumOfSquares = (scale: number): number =>
      sumOfProducts({ n, data, stride, offset }, data, scale, scale);
    const sum = sumOfSquares(1);
    small[lane] = sum < 1 / LIMIT ? sumOfSquares(SCALE) : 0;
    large[lane] = sum > LIMIT ? sumOfSquares(1 / SCALE) : 0;
    medium[lane] = sum < 1 / LIMIT || sum > LIMIT ? 0 : sum;
  },
  merge: (into, from, lanes) => sumFold.merge(into, from, lanes),
  finish([small, medium, large], lanes) {
    // Whatever underflows on its way into the range above is too small to count there.
    for (let i = 0; i < lanes; i++) {
      if (large[i] > 0) medium[i] = Math.sqrt(large[i] + medium[i] / SCALE / SCALE) * SCALE;
      else if (medium[i] === 0) medium[i] = Math.sqrt(small[i]) / SCALE;
      else medium[i] = Math.sqrt(small[i] > 0 ? medium[i] + small[i] / SCALE / SCALE : medium[i]);
    }
    return medium;
  },
};
