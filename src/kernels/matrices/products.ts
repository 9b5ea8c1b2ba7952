/**
 * Sums of products of columns, a block of rows at a time. A block is packed into a plane of strips, each
 * four columns wide and stored row after row, so that a product reads two short streams.
 */

/** The most values in a plane. With gaps, two more planes follow one: 1 for each number, and the squares. */
export const PLANE = 16384;

/** Places are indices into one float64 array. */
export interface ProductKernels {
  /**
   * Packs the deviations of a block from `centres`, and adds them to `sums`. With `gaps`, that of NaN is 0.
   * What fills up the last strip is never used.
   */
  pack(
    at: number,
    rowGap: number,
    columnGap: number,
    rows: number,
    columns: number,
    centres: number,
    sums: number,
    plane: number,
    gaps: boolean,
  ): void;
  /** Adds the products of two planes to a matrix whose rows are `pitch` apart, or only its `upper` half. */
  multiply(
    a: number,
    aColumns: number,
    b: number,
    bColumns: number,
    rows: number,
    to: number,
    pitch: number,
    upper: boolean,
  ): void;
}

/** The SIMD kernels take addresses. */
export function byIndices({ pack, multiply }: ProductKernels): ProductKernels {
  return {
    pack: (at, rowGap, columnGap, rows, columns, centres, sums, plane, gaps) =>
      pack(
        8 * at,
        8 * rowGap,
        8 * columnGap,
        rows,
        columns,
        8 * centres,
        8 * sums,
        8 * plane,
        gaps,
      ),
    multiply: (a, aColumns, b, bColumns, rows, to, pitch, upper) =>
      multiply(8 * a, aColumns, 8 * b, bColumns, rows, 8 * to, 8 * pitch, upper),
  };
}

const startOf = (column: number, rows: number): number => (column & ~3) * rows + (column & 3);

/** Planes are `planeSize` apart. */
export function plainProducts(memory: Float64Array, planeSize: number): ProductKernels {
  return {
    pack(at, rowGap, columnGap, rows, columns, centres, sums, plane, gaps) {
      for (let column = 0; column < columns; column++) {
        let sum = 0;
        for (let row = 0, to = plane + startOf(column, rows); row < rows; row++, to += 4) {
          const value = memory[at + row * rowGap + column * columnGap];
          const isGap = gaps && Number.isNaN(value);
          const deviation = isGap ? 0 : value - memory[centres + column];
          memory[to] = deviation;
          if (gaps) memory[to + planeSize] = Number(!isGap);
          if (gaps) memory[to + 2 * planeSize] = deviation * deviation;
          sum += deviation;
        }
        memory[sums + column] += sum;
      }
    },
    multiply(a, aColumns, b, bColumns, rows, to, pitch, upper) {
      for (let i = 0; i < aColumns; i++) {
        const first = a + startOf(i, rows);
        for (let j = upper ? i & ~1 : 0; j < bColumns; j += 2) {
          const second = b + startOf(j, rows);
          let left = 0;
          let right = 0;
          for (let at = 0; at < 4 * rows; at += 4) {
            left += memory[first + at] * memory[second + at];
            right += memory[first + at] * memory[second + at + 1];
          }
          memory[to + i * pitch + j] += left;
          memory[to + i * pitch + j + 1] += right;
        }
      }
    },
  };
}
