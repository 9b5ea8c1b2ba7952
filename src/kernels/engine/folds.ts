/** The plans of folds. On the kept axes the index is a place in the result, and on the others a position. */
import type { Expression } from '../../core/lazy/expression.js';
import type { FastFold } from '../folds/fold.js';
import { FOLDS } from './binaries.js';
import type { Entry, Route } from './engine.js';
import { type Item, type Output, type Reading, runPlan } from './plans.js';

/** A compiled fold, and what it reads. */
export interface FastTerm {
  readonly fast: FastFold;
  readonly values: readonly Expression[];
  /** Which elements take part, unless all do. */
  readonly valid: Expression | undefined;
}

/** Some folds that share one reading of the data. */
export interface FoldPlan {
  readonly reading: Reading;
  readonly terms: readonly FastTerm[];
  /** For a search: the position that it starts from. */
  readonly start?: number | undefined;
}

/** All that some terms read. */
export function rootsOf(terms: readonly FastTerm[]): (Expression | undefined)[] {
  const roots = [];
  for (const { values, valid } of terms) roots.push(...values, valid);
  return roots;
}

/** An entry point that reads some folds, with the WebAssembly of their tables and of `more`. */
export function entryFor(name: string, { terms }: FoldPlan, ...more: string[]): Entry {
  return { name, modules: [FOLDS, ...terms.map(({ fast }) => fast.table), ...more] };
}

/** What folds/call.h reads. */
export function itemsOf({ start = NaN, terms }: FoldPlan, givesStates: boolean): Item[] {
  const items: Item[] = [givesStates, start, terms.length];
  for (const { fast, values, valid } of terms)
    items.push(values.length, ...values, fast.name, fast.parameter ?? 0, valid, !!fast.positioned);
  return items;
}

/** Writes the results of each term, or with `givesStates` the bits of each field of their states. */
export function runFolds(
  folds: FoldPlan | undefined,
  outputs: readonly Output[],
  givesStates = false,
): boolean {
  if (!folds) return false;
  return runPlan(folds.reading, entryFor('fold', folds), outputs, itemsOf(folds, givesStates));
}

/** How they would run. It reads no data. */
export function routeOfPlan(folds: FoldPlan): Route {
  const { reading } = folds;
  const engine = reading.engine.name;
  const isInPlace =
    reading.program.inputs.every(({ leaf }) => ArrayBuffer.isView(leaf.data)) &&
    runPlan(reading, entryFor('foldsInPlace', folds), [], itemsOf(folds, false));
  const staging = isInPlace ? (engine === 'wasm' ? 'copy' : 'none') : 'convert';
  return { backend: 'simd', engine, walk: reading.walk.across ? 'across' : 'along', staging };
}
