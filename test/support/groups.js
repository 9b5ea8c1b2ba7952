// The oracle for groups: each group's positions are picked out one by one, and reduced as a plain array.
import { array, asarray } from 'ndreduce';
import { product, randomOf } from './arrays.js';
import { elementOf, indicesOf } from './oracle.js';

/** Ways to deal `n` positions into groups. */
export const PATTERNS = {
  one: () => 0,
  few: (random) => Math.floor(random() * 3),
  many: (random, _i, n) => Math.floor(random() * Math.min(40, n / 3)),
  skewed: (random) => Math.floor(random() ** 8 * 30),
  runs: (_random, i) => Math.floor(i / 37) % 5,
  sorted: (_random, i, n) => Math.floor((i * 6) / n),
  each: (_random, i, n) => (n > 60 ? i % 60 : n - i),
};

/** A flat list of labels. With `gaps`, some are NaN. */
export function labelsFor(n, pattern, seed, gaps) {
  const random = randomOf(seed);
  return Array.from({ length: n }, (_, i) =>
    gaps && random() < 0.1 ? NaN : PATTERNS[pattern](random, i, n),
  );
}

/** The elements of `x`, broadcast to `shape`, as a row for each lane over `dims`. */
export function rowsOf(x, shape, dims) {
  const kept = [...shape.keys()].filter((dim) => !dims.includes(dim));
  const within = indicesOf(dims.map((dim) => shape[dim]));
  const index = [...shape];
  return indicesOf(kept.map((dim) => shape[dim])).map((lane) => {
    for (const [i, dim] of kept.entries()) index[dim] = lane[i];
    return within.map((position) => {
      for (let i = 0; i < dims.length; i++) index[dims[i]] = position[i];
      return elementOf(x, index);
    });
  });
}

/** Makes the function that gives a matrix of some positions of `x`, with a row for each lane. */
export function filterOf(x, shape, dims) {
  const rows = rowsOf(x, shape, dims);
  return (positions) => {
    const values = rows.flatMap((row) => positions.map((position) => row[position]));
    const own = [rows.length, positions.length];
    const flat = x.dtype === 'generic' ? asarray(values) : array(values, { dtype: x.dtype });
    return product(own) > 0 ? flat.reshape(own) : array([], { dtype: x.dtype, shape: own });
  };
}

export function positionsOf(labels, key) {
  return [...labels.keys()].filter((i) => Object.is(labels[i], key));
}
