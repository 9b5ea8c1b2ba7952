/** The compiled folds of 64-bit integers, and how their states read as those of the plain monoids. */
import { EXTREMES, FOLDS, STATISTICS } from '../engine/binaries.js';
import type { Candidate } from '../lanes/lane.js';
import type { Sign } from './extreme.js';
import type { FastFold } from './fold.js';

/** The fields of one lane's state. The columns of integers hold their bits. */
export class StateFields {
  lane = 0;
  readonly #floats: readonly Float64Array[];
  readonly #bits: readonly BigUint64Array[];
  readonly #isUnsigned: boolean;

  /** `isUnsigned` is about the elements. */
  constructor(columns: readonly Float64Array[], isUnsigned: boolean) {
    this.#floats = columns;
    this.#bits = columns.map(({ buffer }) => new BigUint64Array(buffer));
    this.#isUnsigned = isUnsigned;
  }

  number(field: number): number {
    return this.#floats[field][this.lane];
  }

  bits(field: number): bigint {
    return this.#bits[field][this.lane];
  }

  element(field: number): bigint {
    return this.#isUnsigned ? this.bits(field) : BigInt.asIntN(64, this.bits(field));
  }

  /** A 128-bit integer takes two fields, the low one first. */
  wide(field: number): bigint {
    return BigInt.asIntN(128, (this.bits(field + 1) << 64n) | this.bits(field));
  }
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
