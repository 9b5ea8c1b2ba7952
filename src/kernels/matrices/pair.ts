import { correlationOf } from '../folds/moments.js';

/** Sums over the `n` rows that two columns share, of deviations from centres near their means. */
export interface PairSums {
  n: number;
  x: number;
  y: number;
  xx: number;
  yy: number;
  xy: number;
}

export const noSums = (): PairSums => ({ n: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 });

/** A sum of products of deviations, moved from the centres to the true means. */
const aboutMeans = (products: number, x: number, y: number, n: number): number =>
  products - x * (y / n);

/** Whether the centres were so near the means that moving to those costs at most five bits. */
export function isWellCentred({ n, x, y, xx, yy }: PairSums): boolean {
  return n === 0 || (32 * aboutMeans(xx, x, x, n) >= xx && 32 * aboutMeans(yy, y, y, n) >= yy);
}

export function covarianceOfSums({ n, x, y, xx, yy, xy }: PairSums, correction: number): number {
  if (n <= correction) return NaN;
  const products = aboutMeans(xy, x, y, n);
  // A constant column leaves only rounding errors. One whose squares underflow is not constant.
  const isConstant =
    (xx > 0 && aboutMeans(xx, x, x, n) <= 0) || (yy > 0 && aboutMeans(yy, y, y, n) <= 0);
  return isConstant && Number.isFinite(products) ? 0 : products / (n - correction);
}

export function correlationOfSums({ n, x, y, xx, yy, xy }: PairSums): number {
  return correlationOf(aboutMeans(xy, x, y, n), aboutMeans(xx, x, x, n), aboutMeans(yy, y, y, n));
}

/** Visits the rows of two columns, a chunk at a time. */
export type PairChunks = (visit: (xs: Float64Array, ys: Float64Array, n: number) => void) => void;

function sumsAbout(chunks: PairChunks, centreX: number, centreY: number): PairSums {
  const total = noSums();
  chunks((xs, ys, n) => {
    const part = noSums();
    for (let i = 0; i < n; i++) {
      if (Number.isNaN(xs[i]) || Number.isNaN(ys[i])) continue;
      const x = xs[i] - centreX;
      const y = ys[i] - centreY;
      part.n++;
      part.x += x;
      part.y += y;
      part.xx += x * x;
      part.yy += y * y;
      part.xy += x * y;
    }
    for (const key of ['n', 'x', 'y', 'xx', 'yy', 'xy'] as const) total[key] += part[key];
  });
  return total;
}

/** The sums of one pair about the means of the rows that it shares. The first pass finds those. */
export function recentredSums(chunks: PairChunks): PairSums {
  const rough = sumsAbout(chunks, 0, 0);
  return sumsAbout(chunks, rough.x / rough.n, rough.y / rough.n);
}
