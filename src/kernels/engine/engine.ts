/** What both compiled engines offer. */
import type { TypedArray } from '../../core/dtypes.js';

export type Isa = 'avx512' | 'avx2' | 'neon' | 'simd128';

/** An entry point of fast/entries.h. */
export interface Entry {
  readonly name: string;
  /** The WebAssembly modules that it needs beside the core, each after those that it uses. */
  readonly modules: readonly string[];
}

export interface CompiledEngine {
  readonly name: 'native' | 'wasm';
  readonly isa: Isa;
  /** Runs the plan in the first `length` numbers, and gives the answer of its entry point. */
  run(entry: Entry, numbers: Float64Array, length: number, buffers: readonly TypedArray[]): boolean;
  /** Asks for huge pages for an array that has not been written yet. */
  adviseHugePages?(array: TypedArray): void;
}

/** How a call runs. */
export interface Route {
  /** `'custom'` is a kernel from `defineReduction` or `register`. */
  backend: 'simd' | 'js' | 'custom';
  /** What runs the kernel. The backend `'simd'` is either of the compiled engines. */
  engine: 'native' | 'wasm' | 'js';
  /** Down each lane, over rows of many lanes, or one whole lane at a time. */
  walk: 'along' | 'across' | 'gather';
  /** For `along` and `across`: whether a block is read in place, copied, or converted. */
  staging?: 'none' | 'copy' | 'convert';
}

/** An engine, or else why it is not to be had and what to do about that. */
export type Loaded = CompiledEngine | { readonly name: 'none'; readonly reason: string };

export function unavailable(reason: string): Loaded {
  return { name: 'none', reason };
}

export function messageOf(error: unknown): string {
  return String(Object(error).message ?? error).split('\n')[0];
}
