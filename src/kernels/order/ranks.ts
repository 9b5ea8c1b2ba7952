import type { State } from '../folds/fold.js';
import { meanFold, SHRINK } from '../folds/sum.js';
import type { Lane } from '../lanes/lane.js';

/** The ascending sorted positions that a statistic needs among `n` values. */
export type RanksOf = (n: number) => readonly number[];

/** A lane whose values at the ranks asked for are known. */
export interface Ranking {
  /** How many values take part; at least one. */
  readonly n: number;
  at(rank: number): number;
  /** The mean of the values from one of those ranks to another, both included. */
  mean(first: number, last: number): number;
}

/** Ranks a lane. It gives `undefined` for one that is empty or holds a NaN. */
export type Rank = (lane: Lane, ranksOf: RanksOf) => Ranking | undefined;

/** A long lane is read this many values at a time, which stay in cache. */
export const CHUNK = 12288;

const oneLane = (): State => meanFold.fields.map(() => new Float64Array(1));

/** The mean of values that come in stretches, with the accuracy and the range of `mean`. */
export class RunningMean {
  readonly #total = oneLane();
  readonly #part = oneLane();

  /** Adds `n` values from `offset`. */
  add(n: number, values: Float64Array, offset: number): void {
    meanFold.block(n, values, 1, offset, this.#part, 0);
    meanFold.merge(this.#total, this.#part, 1);
  }

  addCopies(n: number, value: number): void {
    if (n <= 0) return;
    this.#part[0][0] = n;
    this.#part[1][0] = n * value;
    this.#part[2][0] = n * (value * SHRINK);
    meanFold.merge(this.#total, this.#part, 1);
  }

  /** Gives the mean, and starts afresh. */
  take(): number {
    const mean = meanFold.finish(this.#total, 1)[0];
    for (const column of this.#total) column[0] = 0;
    return mean;
  }
}
