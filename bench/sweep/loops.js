// Plain loops over one lane: `length` elements of `x`, from `start`, `step` apart.
//
// The suite imports this module once for each dtype, so that no loop sees two kinds of array. A
// reduction returns its result. The others write theirs into `out`, from `to`, `toStep` apart.
import { medianOf } from '../jobs/loops.js';

export function sum(x, start, step, length) {
  let total = 0;
  for (let n = 0, i = start; n < length; n++, i += step) total += Number(x[i]);
  return total;
}

export const mean = (x, start, step, length) => sum(x, start, step, length) / length;

export function variance(x, start, step, length) {
  const centre = mean(x, start, step, length);
  let squares = 0;
  for (let n = 0, i = start; n < length; n++, i += step) {
    const deviation = Number(x[i]) - centre;
    squares += deviation * deviation;
  }
  return squares / (length - 1);
}

export function argmax(x, start, step, length) {
  let position = 0;
  let largest = x[start];
  for (let n = 1, i = start + step; n < length; n++, i += step) {
    if (x[i] <= largest) continue;
    largest = x[i];
    position = n;
  }
  return position;
}

export const max = (x, start, step, length) =>
  Number(x[start + step * argmax(x, start, step, length)]);

export function prod(x, start, step, length) {
  let product = 1;
  for (let n = 0, i = start; n < length; n++, i += step) product *= Number(x[i]);
  return product;
}

export function all(x, start, step, length) {
  for (let n = 0, i = start; n < length; n++, i += step) if (!x[i]) return 0;
  return 1;
}

export function median(x, start, step, length, { scratch }) {
  for (let n = 0, i = start; n < length; n++, i += step) scratch[n] = Number(x[i]);
  return medianOf(scratch, 0, length);
}

export function dot(x, start, step, length) {
  let total = 0;
  for (let n = 0, i = start; n < length; n++, i += step) total += Number(x[i]) * Number(x[i]);
  return total;
}

export const norm = (x, start, step, length) => Math.sqrt(dot(x, start, step, length));

export function logSumExp(x, start, step, length) {
  const largest = max(x, start, step, length);
  let total = 0;
  for (let n = 0, i = start; n < length; n++, i += step) total += Math.exp(Number(x[i]) - largest);
  return largest + Math.log(total);
}

export function skewness(x, start, step, length) {
  const centre = mean(x, start, step, length);
  let squares = 0;
  let cubes = 0;
  for (let n = 0, i = start; n < length; n++, i += step) {
    const deviation = Number(x[i]) - centre;
    squares += deviation * deviation;
    cubes += deviation * deviation * deviation;
  }
  return cubes / squares / Math.sqrt(squares / length);
}

export function meanOfRoots(x, start, step, length) {
  let total = 0;
  for (let n = 0, i = start; n < length; n++, i += step) total += Math.sqrt(Number(x[i]));
  return total / length;
}

/** Copies the elements that take part into `scratch`, and counts them. */
export function gather(x, start, step, length, { scratch, mask }) {
  let count = 0;
  for (let n = 0, i = start; n < length; n++, i += step) {
    scratch[count] = Number(x[i]);
    count += +!Number.isNaN(x[i]) & (mask === undefined ? 1 : mask[i]);
  }
  return count;
}

export function square(x, start, step, length, { out, toStep }, to) {
  for (let n = 0, i = start; n < length; n++, i += step) {
    out[to + n * toStep] = Number(x[i]) * Number(x[i]);
  }
}

export function cumsum(x, start, step, length, { out, toStep }, to) {
  for (let n = 0, i = start, total = 0; n < length; n++, i += step) {
    if (!Number.isNaN(x[i])) total += Number(x[i]);
    out[to + n * toStep] = total;
  }
}

export function cummax(x, start, step, length, { out, toStep }, to) {
  for (let n = 0, i = start, largest = Number.NaN; n < length; n++, i += step) {
    const value = Number(x[i]);
    if (value > largest || Number.isNaN(largest)) largest = value;
    out[to + n * toStep] = largest;
  }
}

export function ewMean(x, start, step, length, { out, toStep }, to) {
  for (let n = 0, i = start, total = 0, weight = 0; n < length; n++, i += step) {
    total = 0.9 * total + Number(x[i]);
    weight = 0.9 * weight + 1;
    out[to + n * toStep] = total / weight;
  }
}

export function topK(x, start, step, length, { out, toStep }, to) {
  let first = -Infinity;
  let second = -Infinity;
  for (let n = 0, i = start; n < length; n++, i += step) {
    const value = Number(x[i]);
    if (value <= second) continue;
    second = Math.min(first, value);
    first = Math.max(first, value);
  }
  out[to] = first;
  out[to + toStep] = second;
}

export function groupBy(x, start, step, length, { out, toStep, labels, groups, scratch }, to) {
  for (let group = 0; group < groups; group++) scratch[group] = 0;
  for (let n = 0, i = start; n < length; n++, i += step) {
    out[to + labels[n] * toStep] += Number(x[i]);
    scratch[labels[n]]++;
  }
  for (let group = 0; group < groups; group++) out[to + group * toStep] /= scratch[group];
}

function movingMoments(x, start, step, length, { out, toStep, window }, to, spread) {
  let count = 0;
  let total = 0;
  let squares = 0;
  for (let n = 0, first = 1 - window; n < length; n++, first++) {
    const entering = Number(x[start + n * step]);
    if (!Number.isNaN(entering)) {
      count++;
      total += entering;
      squares += entering * entering;
    }
    if (first < 0) continue;
    const result = spread ? (squares - (total * total) / count) / (count - 1) : total / count;
    out[to + first * toStep] = count > +spread ? result : Number.NaN;
    const leaving = Number(x[start + first * step]);
    if (!Number.isNaN(leaving)) {
      count--;
      total -= leaving;
      squares -= leaving * leaving;
    }
  }
}

export const movingMean = (x, start, step, length, context, to) =>
  movingMoments(x, start, step, length, context, to, false);

export const movingVariance = (x, start, step, length, context, to) =>
  movingMoments(x, start, step, length, context, to, true);

/** Keeps a queue of the values that may yet be the greatest. */
export function movingMax(x, start, step, length, { out, toStep, window, scratch }, to) {
  for (let n = 0, first = 1 - window, head = 0, tail = 0; n < length; n++, first++) {
    const entering = Number(x[start + n * step]);
    while (tail > head && scratch[tail - 1] < entering) tail--;
    if (!Number.isNaN(entering)) scratch[tail++] = entering;
    if (first < 0) continue;
    out[to + first * toStep] = tail > head ? scratch[head] : Number.NaN;
    if (tail > head && scratch[head] === Number(x[start + first * step])) head++;
  }
}

/** Keeps the window sorted. */
export function movingMedian(x, start, step, length, { out, toStep, window, scratch }, to) {
  for (let n = 0, first = 1 - window, count = 0; n < length; n++, first++) {
    const entering = Number(x[start + n * step]);
    if (!Number.isNaN(entering)) {
      let at = count++;
      for (; at > 0 && scratch[at - 1] > entering; at--) scratch[at] = scratch[at - 1];
      scratch[at] = entering;
    }
    if (first < 0) continue;
    out[to + first * toStep] = (scratch[(count - 1) >> 1] + scratch[count >> 1]) / 2;
    const leaving = Number(x[start + first * step]);
    if (Number.isNaN(leaving)) continue;
    let carried = scratch[--count];
    for (let at = count - 1; carried !== leaving; at--) {
      const next = scratch[at];
      scratch[at] = carried;
      carried = next;
    }
  }
}

/** Runs `loop` on every lane. A reduction with NaN or a mask has `dense` reduce what is gathered. */
export function overLanes(loop, dense, x, context) {
  const { lanes, length, start, laneStep, step, results, layout } = context;
  const out = new Float64Array(lanes * (results ?? 1));
  const [toLane, toStep] = layout === 'columns' ? [1, lanes] : [results, 1];
  const shared = { ...context, out, toStep, scratch: new Float64Array(length) };
  const sparse = context.skipNaN || context.mask !== undefined;
  for (let lane = 0, first = start; lane < lanes; lane++, first += laneStep) {
    if (results) loop(x, first, step, length, shared, lane * toLane);
    else if (!sparse) out[lane] = loop(x, first, step, length, shared);
    else out[lane] = dense(shared.scratch, 0, 1, gather(x, first, step, length, shared), shared);
  }
  return out;
}
