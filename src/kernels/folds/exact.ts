/** The compiled folds of 64-bit integers, and how their states read as those of the plain monoids. */
import { EXTREMES, FOLDS, STATISTICS } from '../engine/binaries.js';
import type { Candidate } from '../lanes/lane.js';
import type { Sign } from './extreme.js';
import type { FastFold, State } from './fold.js';

/** Reads the fields of one lane's state. */
export interface StateFields {
  number(field: number): number;
  bits(field: number): bigint;
  /** One of the elements, which may be signed. */
  element(field: number): bigint;
  /** A 128-bit integer takes two fields, the low one first. */
  wide(field: number): bigint;
}

/** The columns of integers hold their bits. */
export function fieldsOf(columns: State, isUnsigned: boolean): (lane: number) => StateFields {
  const words = columns.map(({ buffer }) => new BigUint64Array(buffer));
  return (lane) => ({
    number: (field) => columns[field][lane],
    bits: (field) => words[field][lane],
    element: (field) => (isUnsigned ? words[field][lane] : BigInt.asIntN(64, words[field][lane])),
    wide: (field) => BigInt.asIntN(128, (words[field + 1][lane] << 64n) | words[field][lane]),
  });
}

export interface ExactFold extends FastFold {
  /** How many its state has. */
  readonly fields: number;
  /** `undefined` where the fields do not tell the state. */
  stateOf(state: StateFields): unknown;
}

export const fastExactSum: ExactFold = {
  name: 'exactSum',
  table: FOLDS,
  fields: 3,
  stateOf: (state) => state.wide(1),
};

export const fastExactMean: ExactFold = {
  name: 'exactMean',
  table: FOLDS,
  fields: 3,
  stateOf: (state) => [state.number(0), state.wide(1)],
};

export function fastExactSpread(correction: number, root: boolean): ExactFold {
  return {
    name: root ? 'exactStdev' : 'exactVariance',
    table: STATISTICS,
    parameter: correction,
    fields: 7,
    stateOf: (state) => [state.number(0), state.wide(1), state.wide(3) + (state.wide(5) << 64n)],
  };
}

/** Below 2^100 the estimate errs by far less than 2^63, so it tells what the lowest 64 bits do not. */
export const fastExactProduct: ExactFold = {
  name: 'exactProd',
  table: STATISTICS,
  fields: 2,
  stateOf(state) {
    const estimate = state.number(0) || 0;
    if (Math.abs(estimate) > 2 ** 100) return undefined;
    return BigInt(estimate) + BigInt.asIntN(64, state.bits(1) - BigInt(estimate));
  },
};

export function fastExactExtreme(sign: Sign): ExactFold {
  return {
    name: sign > 0 ? 'max' : 'min',
    table: EXTREMES,
    fields: 2,
    stateOf: (state) => (state.number(0) > 0 ? state.element(1) : null),
  };
}

/** For the folds whose state is a position, or -1, and the element there. */
export function fastExactCandidate(name: 'argmin' | 'argmax' | 'first' | 'last'): ExactFold {
  return {
    name,
    table: EXTREMES,
    positioned: true,
    fields: 2,
    stateOf: (state): Candidate | null =>
      state.number(0) < 0 ? null : { index: state.number(0), value: state.element(1) },
  };
}
