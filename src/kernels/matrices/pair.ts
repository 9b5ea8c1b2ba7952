import { correlationOf } from '../folds/moments.js';

/** Sums over the `n` rows that two columns share, of deviations from centers near their means. */
export interface PairSums {
  n: number;
  x: number;
  y: number;
  xx: number;
  yy: number;
  xy: number;
}

export const noSums = (): PairSums => ({ n: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 });

/** A sum of products of deviations, moved from the centers to the true means. */
const aboutMeans = (products: number, x: number, y: number, n: number): number =>
  products - x * (y / n);

/** Whether the centers were so near the means that moving to those costs at most five bits. */
export function isWellCentered({ n, x, y, xx, yy }: PairSums): boolean {
  return n === 0 || (32 * aboutMeans(xx, x, x, n) >= xx && 32 * aboutMeans(yy, y, y, n) >= yy);
}

function covarianceOf({ n, x, y, xx, yy, xy }: PairSums, correction: number): number {
  if (n <= correction) return NaN;
  const products = aboutMeans(xy, x, y, n);
  // A constant column leaves only rounding errors. One whose squares underflow is not constant.
  const isConstant =
    (xx > 0 && aboutMeans(xx, x, x, n) <= 0) || (yy > 0 && aboutMeans(yy, y, y, n) <= 0);
  return isConstant && Number.isFinite(products) ? 0 : products / (n - correction);
}

/** What a matrix holds. A pair with fewer rows than `minCount` gives NaN. */
export interface PairStatistic {
  readonly kind: 'covariance' | 'correlation';
  readonly correction: number;
  readonly minCount: number;
}

export function finishPair(sums: PairSums, { kind, correction, minCount }: PairStatistic): number {
  const { n, x, y, xx, yy, xy } = sums;
  if (n < minCount) return NaN;
  if (kind === 'covariance') return covarianceOf(sums, correction);
  return correlationOf(aboutMeans(xy, x, y, n), aboutMeans(xx, x, x, n), aboutMeans(yy, y, y, n));
}

/** Some rows of a column: their deviations from its center, and which of them take part. */
export interface Stretch {
  readonly deviations: Float64Array;
  readonly valid: Uint8Array;
}

/** Adds `rows` rows of two columns to their sums. With `gaps`, only those that both have. */
export function addRows(
  sums: PairSums,
  first: Stretch,
  second: Stretch,
  rows: number,
  gaps: boolean,
): void {
  const { deviations: xs, valid: hasX } = first;
  const { deviations: ys, valid: hasY } = second;
  let { n, x, y, xx, yy, xy } = noSums();
  for (let i = 0; i < rows; i++) {
    if (gaps && hasX[i] * hasY[i] === 0) continue;
    const a = xs[i];
    const b = ys[i];
    n++;
    x += a;
    y += b;
    xx += a * a;
    yy += b * b;
    xy += a * b;
  }
  sums.n += n;
  sums.x += x;
  sums.y += y;
  sums.xx += xx;
  sums.yy += yy;
  sums.xy += xy;
}
