/**
 * A loop that feeds a sum need not store its elements. It can add them up in groups, which are short
 * enough to keep the sum's error bound, and store a float64 total for each. Truths are counted.
 */
import type { Code } from '../../../core/lazy/operation.js';
import * as wasm from './instructions.js';
import { convert, type Quad, type Widths } from './quad.js';

const { access, shuffle, simd } = wasm;

/** A group is a stretch of one run, or the elements at one place in several runs. */
export type Totals = 'along' | 'across';
export const GROUP: Record<Totals, number> = { along: 512, across: 32 };

function addAll(widths: Widths, truths: boolean, vectors: readonly Code[]): Code {
  if (vectors.length === 1) return vectors[0];
  const half = vectors.length / 2;
  const halves = [vectors.slice(0, half), vectors.slice(half)].map((part) =>
    addAll(widths, truths, part),
  );
  return widths[+truths].apply(truths ? wasm.ADD_BITS : wasm.ADD, ...halves);
}

/** The running `total` of a stretch with the first `count` elements of the quads added. A mask is -1. */
export function addAlong(widths: Widths, total: Code, quads: readonly Quad[], count: number): Code {
  const [{ apply, constant }, four] = widths;
  const [{ truths }] = quads;
  const vectors = quads.flatMap((quad) => quad.vectors);
  const more =
    count > 1
      ? addAll(widths, truths, vectors)
      : shuffle(vectors[0], constant(0), [0, truths ? 4 : 1, 4, 4]);
  return truths ? four.apply(wasm.SUBTRACT_BITS, total, more) : apply(wasm.ADD, total, more);
}

/** Stores the sum of the lanes of a running total. */
export function storeTotal([{ apply }]: Widths, total: Code, truths: boolean, address: Code): Code {
  const swapped = shuffle(total, total, [2, 3, 0, 1]);
  const turned = shuffle(total, total, [1, 0, 3, 2]);
  const parts = truths
    ? [total, swapped, turned, shuffle(total, total, [3, 2, 1, 0])].map((x) =>
        simd(wasm.INT32_TO_FLOAT64, x),
      )
    : [total, swapped];
  return access(
    wasm.STORE_LANE + 3,
    [address, parts.reduce((a, b) => apply(wasm.ADD, a, b))],
    0,
    0,
  );
}

/** The float64 quads at `address` with these added. */
export function addAcross(widths: Widths, address: Code, quads: readonly Quad[]): Quad[] {
  return quads.map((quad, i) => ({
    truths: false,
    vectors: convert(widths, quad, false, false).vectors.map((vector, half) =>
      widths[0].apply(wasm.ADD, access(wasm.LOAD, [address], 32 * i + 16 * half), vector),
    ),
  }));
}
