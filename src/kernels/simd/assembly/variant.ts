// Each kernel is written once and compiled many times. For each binary, the build puts other values
// in place of these: see scripts/simd/variants.js.

/** The element type. */
export type T = f64;
/** The elements are bytes that stand for booleans: any but 0 is 1. */
export const BOOL: bool = false;
/** NaN is left out. */
export const SKIP: bool = false;
/** The elements of a run are a few places apart, not side by side. */
export const SPACED: bool = false;
/** 64-bit integers come as two float64 values, their low and their high words. */
export const WORDS: bool = false;
/** The maximum is wanted, not the minimum. */
export const MAX: bool = false;
/** A search runs from the end. */
export const BACKWARD: bool = false;
/** What a search looks for: one of the tests in find.ts. */
export const TEST: i32 = 0;
/** What a window or a scan gives: see windows/statistic.ts and windows/scan.ts. */
export const STATISTIC: i32 = 0;
