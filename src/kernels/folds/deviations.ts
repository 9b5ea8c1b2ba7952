/**
 * What all the moments share.
 *
 * A mean is kept as `center + shift`, so that the difference of two means keeps its
 * digits. A block sums deviations from a center near its mean, and then moves the sums to the mean.
 * States merge by the updates of Chan, Golub and LeVeque, and of Pébay.
 */
import type { Run, State } from './fold.js';

/** The sums of w, w d, w d², w d³ and w d⁴, for weights w and deviations d. */
export const sums = /* @__PURE__ */ new Float64Array(5);
/** Sums are taken in stretches of this length: in a long one, the roundings of equal terms all fall the same way. */
export const STRETCH = 128;

function sumPowers({ n, data, stride, offset, other: weights }: Run, center: number): void {
  sums.fill(0);
  for (let start = 0; start < n; start += STRETCH) {
    let count = 0;
    let sum = 0;
    let squares = 0;
    let cubes = 0;
    let fourths = 0;
    for (let i = start; i < Math.min(n, start + STRETCH); i++) {
      const weight = weights ? weights[offset + i * stride] : 1;
      const deviation = data[offset + i * stride] - center;
      const square = weight * deviation * deviation;
      count += weight;
      sum += weight * deviation;
      squares += square;
      cubes += square * deviation;
      fourths += square * deviation * deviation;
    }
    sums[0] += count;
    sums[1] += sum;
    sums[2] += squares;
    sums[3] += cubes;
    sums[4] += fourths;
  }
}

/**
 * Writes the center, count, shift and squares of a lane, and leaves its `sums`. The first element is
 * the first center, so that equal values deviate by exactly 0. It moves to the mean while its distance
 * from that makes up more than the share `tolerated` of the squares. Half is one standard deviation.
 */
export function measure(run: Run, state: State, lane: number, tolerated = 0.5): void {
  const { n, data, offset } = run;
  let center = n > 0 ? data[offset] : 0;
  let shift = 0;
  const isFar = () =>
    Number.isFinite(shift) && (sums[1] * shift > tolerated * sums[2] || sums[2] === Infinity);
  for (let pass = 0; pass === 0 || (pass < 4 && isFar()); pass++) {
    center += shift;
    sumPowers(run, center);
    shift = n > 0 ? sums[1] / sums[0] : 0;
  }
  const excess = Number.isFinite(shift) ? Math.min(sums[1] * shift, Number.MAX_VALUE) : NaN;
  state[0][lane] = center;
  state[1][lane] = sums[0];
  state[2][lane] = shift;
  state[3][lane] = Math.max(0, sums[2] - excess);
}

/** How far the mean of `from` lies above that of `into`. */
export function gapBetween(into: State, from: State, i: number): number {
  return into[1][i] > 0 ? from[0][i] - into[0][i] + (from[2][i] - into[2][i]) : 0;
}

/** Merges the first four fields but for the count. The heavier side keeps its center. */
export function mergeSpread(into: State, from: State, i: number, gap: number): void {
  const [count, more] = [into[1][i], from[1][i]];
  const total = count + more;
  into[3][i] += from[3][i] + gap * (gap * (count * (more / total)));
  if (more > count) {
    into[0][i] = from[0][i];
    into[2][i] = from[2][i] - gap * (count / total);
  } else into[2][i] += gap * (more / total);
}
