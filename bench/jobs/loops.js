// What the plain loops share. Each function sees only Float64Array, so it stays as fast as a copy.

/** Hoare's selection: puts the value of rank `rank` in its place, with no greater one before it. */
function select(values, start, end, rank) {
  for (let low = start, high = end - 1; low < high; ) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const value = values[left];
      values[left++] = values[right];
      values[right--] = value;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/** The median of a range, which it reorders. */
export function medianOf(values, start, end) {
  if (start === end) return Number.NaN;
  const middle = (start + end) >> 1;
  const upper = select(values, start, end, middle);
  if ((end - start) % 2 === 1) return upper;
  let lower = values[start];
  for (let i = start + 1; i < middle; i++) if (values[i] > lower) lower = values[i];
  return (lower + upper) / 2;
}

export function columnSums(x, rows, columns) {
  const sums = new Float64Array(columns);
  for (let row = 0, i = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) sums[column] += x[i++];
  }
  return sums;
}

export const columnMeans = (x, rows, columns) =>
  columnSums(x, rows, columns).map((sum) => sum / rows);

/** The means of the groups that have members. */
export const groupMeans = (sums, counts) =>
  sums.map((sum, group) => sum / counts[group]).filter((_, group) => counts[group] > 0);
