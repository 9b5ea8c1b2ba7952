/** Loops over a block of codes, in which -1 is no group. Each runs as its SIMD twin where the arena allows. */
import { codesBinaries } from '../simd/compiled/binaries.js';
import type { Arena } from './arena.js';

interface CodeExports {
  countCodes(n: number, codes: number, sizes: number): void;
  sortBlock(
    n: number,
    codes: number,
    values: number,
    sorted: number,
    ends: number,
    slots: number,
  ): void;
  dropNaN(n: number, codes: number, values: number): void;
  dropMasked(n: number, codes: number, truths: number): void;
  packPairs(n: number, codes: number, more: number, width: number): void;
}

function twinsFor(arena: Arena, ...buffers: ArrayBufferView[]): CodeExports | undefined {
  return arena.kernels(codesBinaries.int32[0], ...buffers);
}

/** Adds 1 to `sizes[code + 1]` for each of `n` codes. */
export function countCodes(arena: Arena, n: number, codes: Int32Array, sizes: Int32Array): void {
  const twins = twinsFor(arena, codes, sizes);
  if (twins) twins.countCodes(n, codes.byteOffset, sizes.byteOffset);
  else for (let i = 0; i < n; i++) sizes[codes[i] + 1]++;
}

/**
 * Sorts `n` values by their codes, and keeps their order within a group. Those of code `c` are then in
 * `sorted` from `ends[c]` up to `ends[c + 1]`.
 */
export function sortBlock(
  arena: Arena,
  n: number,
  codes: Int32Array,
  values: Float64Array,
  sorted: Float64Array,
  ends: Int32Array,
): void {
  const twins = twinsFor(arena, codes, values, sorted, ends);
  if (twins) {
    const [from, to] = [values.byteOffset, sorted.byteOffset];
    twins.sortBlock(n, codes.byteOffset, from, to, ends.byteOffset, ends.length);
    return;
  }
  countCodes(arena, n, codes, ends.fill(0));
  for (let slot = 0, total = 0; slot < ends.length; slot++) {
    const size = ends[slot];
    ends[slot] = total;
    total += size;
  }
  for (let i = 0; i < n; i++) sorted[ends[codes[i] + 1]++] = values[i];
}

/** Gives the code -1 to each element that is NaN. */
export function dropNaN(arena: Arena, n: number, codes: Int32Array, values: Float64Array): void {
  const twins = twinsFor(arena, codes, values);
  if (twins) twins.dropNaN(n, codes.byteOffset, values.byteOffset);
  else for (let i = 0; i < n; i++) if (Number.isNaN(values[i])) codes[i] = -1;
}

/** Gives the code -1 to each element whose entry in `truths` is falsy. */
export function dropMasked(arena: Arena, n: number, codes: Int32Array, truths: Float64Array): void {
  const twins = twinsFor(arena, codes, truths);
  if (twins) twins.dropMasked(n, codes.byteOffset, truths.byteOffset);
  else for (let i = 0; i < n; i++) if (!truths[i]) codes[i] = -1;
}

/** Makes one number of each code and the one beside it in `more`, which is below `width`. */
export function packPairs(
  arena: Arena,
  n: number,
  codes: Int32Array,
  more: Int32Array,
  width: number,
): void {
  const twins = twinsFor(arena, codes, more);
  if (twins) twins.packPairs(n, codes.byteOffset, more.byteOffset, width);
  else for (let i = 0; i < n; i++) codes[i] = codes[i] * width + more[i];
}
