/** The layout of the scratch area in a WebAssembly memory. */

/** Where blocks go. Kernels have what comes before for their own working space. */
export const BLOCKS = 292 * 1024;
/** Kernels read up to this many bytes past the end of a block. */
export const OVERHANG = 1024;

/** The scratch of a common workspace, which has room to copy larger blocks of callers' arrays. */
export const WORKSPACE_BYTES = BLOCKS + 2600 * 1024;
