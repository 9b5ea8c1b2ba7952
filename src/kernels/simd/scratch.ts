/** The layout of the scratch area in a WebAssembly memory. `assembly/state.ts` agrees with it. */

/** The most lanes in one kernel call. */
export const MOST_LANES = 4096;
/** The most rows in one `across` call: a row number fits a byte, and rounding errors stay small. */
export const MOST_ROWS = 256;
export const COLUMNS = 9;
/** A column has room for the vector that overhangs the last lane. */
export const COLUMN_LENGTH = MOST_LANES + 24;

/** Where blocks go, after the columns. An array's own scratch has room for this many float64 values. */
export const BLOCKS = 292 * 1024;
export const MOST_CONVERTED = 32768;
/** Kernels read up to this many bytes past the end of a block. */
export const OVERHANG = 1024;

/** The scratch of a common workspace, which has room to copy larger blocks of callers' arrays. */
export const WORKSPACE_BYTES = BLOCKS + 2600 * 1024;
