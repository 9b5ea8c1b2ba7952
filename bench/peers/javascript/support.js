import { readFileSync } from 'node:fs';

/** Read from the file, since not every package exports its package.json. */
export function versionOf(name) {
  const url = new URL(`../node_modules/${name}/package.json`, import.meta.url);
  try {
    return JSON.parse(readFileSync(url, 'utf8')).version;
  } catch {
    throw new Error(`${name} is not installed in bench/peers`);
  }
}

/** Pushing gives V8's fastest kind of plain array: unboxed numbers and no holes. */
export function toPlainArray(values) {
  const plain = [];
  for (let index = 0; index < values.length; index++) plain.push(values[index]);
  return plain;
}

export const range = (length) => Array.from({ length }, (_, index) => index);

/** The jobs that a table library can do: the statistic of the column `x`, and the keys' columns. */
export const GROUPED_JOBS = {
  'mean by 1,000 integer keys': ['mean', 'keys'],
  'stdev by 50,000 scattered keys': ['stdev', 'keys'],
  'median by 100 keys': ['median', 'keys'],
  'mean by 1,000 string keys': ['mean', 'keys'],
  'mean by two keys': ['mean', 'first', 'second'],
  'means of the zones of a float32 raster': ['mean', 'zones'],
};
