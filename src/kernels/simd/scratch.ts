/** The layout of the scratch area in a WebAssembly memory. `assembly/state.ts` agrees with it. */

/** The most lanes in one kernel call. */
export const MOST_LANES = 4096;
/** The most rows in one `across` call: a row number fits a byte, and rounding errors stay small. */
export const MOST_ROWS = 256;
export const COLUMNS = 6;
/** A column has room for the vector that overhangs the last lane. */
export const COLUMN_LENGTH = MOST_LANES + 24;

/** The most elements in a block that has been converted to float64. */
export const MOST_CONVERTED = 32768;
/** The most bytes of a caller's array that are copied in at once. */
export const MOST_COPIED = 2048 * 1024;

/** Addresses from the start of the scratch. Kernels read up to 512 bytes past the end of a block. */
export const CONVERTED = 196 * 1024;
/** Only the common workspace has the areas from here on; an array's own scratch ends before them. */
export const MASK = CONVERTED + 8 * MOST_CONVERTED + 1024;
export const COPIED = MASK + 8 * MOST_CONVERTED + 1024;
export const WORKSPACE_BYTES = COPIED + MOST_COPIED + 1024;
