/** A loop works on quads: four elements, in one vector of 32-bit lanes or in two of 64-bit lanes. */
import { type DType, isBig, sizeOf } from '../../../core/dtypes.js';
import type { Code, Vectors } from '../../../core/lazy/operation.js';
import * as wasm from './instructions.js';

const { access, shuffle, simd } = wasm;

export interface Quad {
  /** Whether its lanes are masks, all ones for true, and not floats. */
  readonly truths: boolean;
  readonly vectors: readonly Code[];
}

/** The writers of vectors: for two lanes, and for four. */
export type Widths = readonly [Vectors, Vectors];

/** Where four elements lie: side by side at an offset from one address, or each at its own. */
export type Place = { address: Code; offset: number } | { addresses: readonly Code[] };

/** The same elements as masks or floats, in four lanes if `single`. Only that can round. */
export function convert(widths: Widths, quad: Quad, truths: boolean, single: boolean): Quad {
  const wasSingle = quad.vectors.length === 1;
  let { vectors } = quad;
  if (truths && !quad.truths) {
    const { apply, constant, keep } = widths[+wasSingle];
    vectors = vectors.map((x) => keep(apply(wasm.LESS, constant(0), apply(wasm.ABS, x))));
  }
  const areMasks = truths || quad.truths;
  const { apply, constant, keep } = widths[+single];
  const [low, high] = vectors;
  if (single && !wasSingle) {
    vectors = areMasks
      ? [shuffle(low, high, [0, 2, 4, 6])]
      : [shuffle(simd(wasm.DEMOTE, low), simd(wasm.DEMOTE, high), [0, 1, 4, 5])];
  } else if (wasSingle && !single) {
    vectors = areMasks
      ? [shuffle(low, low, [0, 0, 1, 1]), shuffle(low, low, [2, 2, 3, 3])]
      : halvesOf(low).map((half) => simd(wasm.PROMOTE, half));
  }
  if (quad.truths && !truths) vectors = vectors.map((mask) => apply(wasm.AND, mask, constant(1)));
  return { truths, vectors: vectors === quad.vectors ? vectors : vectors.map(keep) };
}

/** Two vectors, whose first two 32-bit lanes are the halves of this one. */
function halvesOf(vector: Code): Code[] {
  return [vector, shuffle(vector, vector, [2, 3, 2, 3])];
}

/** A vector whose first lanes are the elements at the addresses. */
function gather([first, ...others]: readonly Code[], size: number): Code {
  const variant = Math.log2(size);
  return others.reduce(
    (vector, address, i) => access(wasm.LOAD_LANE + variant, [address, vector], 0, i + 1),
    access(wasm.LOAD_SPLAT + variant, [first], 0),
  );
}

/** The bytes of four elements: two vectors of the widest, else one. */
function loadBytes(place: Place, size: number): Code[] {
  if ('addresses' in place) {
    const { addresses } = place;
    const groups = size === 8 ? [addresses.slice(0, 2), addresses.slice(2)] : [addresses];
    return groups.map((group) => gather(group, size));
  }
  const opcode = size === 1 ? wasm.LOAD_32 : size === 2 ? wasm.LOAD_64 : wasm.LOAD;
  const steps = size === 8 ? [0, 16] : [0];
  return steps.map((step) => access(opcode, [place.address], place.offset + step));
}

/** No instruction converts a vector of 64-bit integers, so each lane goes by itself. */
function floatsOfBig(vector: Code, signed: boolean): Code {
  const lane = (i: number): Code => [...simd(0x1d, vector), i, signed ? 0xb9 : 0xba];
  return [...simd(wasm.REPLACE_FLOAT64, simd(wasm.SPLAT_FLOAT64, lane(0)), lane(1)), 1];
}

/** Loads four elements. Small integers become float32 if `single` is wanted, which holds them. */
export function load(
  [{ keep, constant }]: Widths,
  dtype: DType,
  place: Place,
  single: boolean,
): Quad {
  const size = sizeOf(dtype);
  const signed = dtype[0] === 'i';
  const floats = (vectors: Code[]): Quad => ({ truths: false, vectors: vectors.map(keep) });
  const bytes = loadBytes(place, size);
  if (dtype[0] === 'f') return floats(bytes);
  if (isBig(dtype)) return floats(bytes.map((vector) => floatsOfBig(keep(vector), signed)));
  let [whole] = bytes;
  if (size < 2) whole = simd(wasm.WIDEN_INT8 + (signed ? 0 : 2), whole);
  if (size < 4) whole = simd(wasm.WIDEN_INT16 + (signed ? 0 : 2), whole);
  if (dtype === 'bool')
    return { truths: true, vectors: [keep(simd(wasm.NOT_EQUAL_INT32, whole, constant(0)))] };
  if (single && size < 4) return floats([simd(wasm.INT32_TO_FLOAT32, whole)]);
  const opcode = dtype === 'uint32' ? wasm.UINT32_TO_FLOAT64 : wasm.INT32_TO_FLOAT64;
  return floats(halvesOf(keep(whole)).map((half) => simd(opcode, half)));
}

/** Stores the first `count` elements of some quads, 1, 4 or 16, which are in the form of `dtype`. */
export function store(dtype: DType, quads: readonly Quad[], address: Code, count: number): Code {
  let vectors = quads.flatMap((quad) => quad.vectors);
  if (dtype === 'bool') {
    const [a, b = a, c = a, d = a] = vectors;
    const halves = [simd(wasm.NARROW_INT32, a, b), simd(wasm.NARROW_INT32, c, d)];
    vectors = [simd(wasm.ABS_INT8, simd(wasm.NARROW_INT16, ...halves))];
  }
  const bytes = count * sizeOf(dtype);
  if (bytes < 16) return access(wasm.STORE_LANE + Math.log2(bytes), [address, vectors[0]], 0, 0);
  return vectors.flatMap((vector, i) => access(wasm.STORE, [address, vector], 16 * i));
}
