import type { State } from '../fold.js';
import { binaries } from './compiled/select.js';
import { binaries as sums } from './compiled/sum.js';
import { type FoldExports, type Machine, machineOf } from './loader.js';
import { CONVERTED, COPIED } from './scratch.js';

interface SelectExports {
  sift(values: number, n: number, low: number, high: number, to: number): number;
  zeroOutside(values: number, n: number, low: number, high: number): number;
  countBelow(): number;
  hasNaN(values: number, n: number): number;
  selectRanks(values: number, n: number, ranks: number, count: number, spare: number): number;
}

/** The most values, and the most ranks, that are selected in one call. */
export const MOST_SELECTED = 65536;
export const MOST_RANKS = 4096;

/** The inner loops of the order statistics, on `values` in the common workspace. */
export class Selector {
  readonly values: Float64Array;
  readonly #ranks: Uint32Array;
  readonly #machine: Machine;
  readonly #kernels: SelectExports;

  constructor(machine: Machine, kernels: SelectExports) {
    this.values = new Float64Array(machine.buffer, machine.scratch + CONVERTED, MOST_SELECTED);
    this.#ranks = new Uint32Array(machine.buffer, machine.scratch, MOST_RANKS);
    this.#machine = machine;
    this.#kernels = kernels;
  }

  /** Overwrites the value after the last. */
  hasNaN(start: number, n: number): boolean {
    return this.#kernels.hasNaN(this.#address(start), n) !== 0;
  }

  /** Selects `ranks` from `first` to `last`, less `shift`, among the first `n` values. False if it gave up. */
  select(n: number, ranks: readonly number[], first: number, last: number, shift: number): boolean {
    const { scratch } = this.#machine;
    for (let i = first; i < last; i++) this.#ranks[i - first] = this.#address(ranks[i] - shift);
    return (
      this.#kernels.selectRanks(this.#address(0), n, scratch, last - first, scratch + COPIED) !== 0
    );
  }

  /** Copies to `to` those of the first `n` values that are NaN or from `low` to `high`. Returns how many. */
  sift(n: number, low: number, high: number, to: number): number {
    return this.#kernels.sift(this.#address(0), n, low, high, this.#address(to));
  }

  /** How many values the last `sift` or `sumWithin` found below `low`. */
  get below(): number {
    return this.#kernels.countBelow();
  }

  /** The state of the sum of those of the first `n` values that are from `low` to `high`. */
  sumWithin(n: number, low: number, high: number): State {
    const { scratch, state } = this.#machine;
    const count = this.#kernels.zeroOutside(this.#address(0), n, low, high);
    (this.#machine.load(sums.float64[0]) as FoldExports).along(this.#address(0), 1, n, 0, scratch);
    state[0][0] = count;
    return state;
  }

  #address(index: number): number {
    return this.#machine.scratch + CONVERTED + 8 * index;
  }
}

let selector: Selector | undefined;

export function selectorOf(): Selector | undefined {
  const machine = machineOf();
  const kernels = machine?.load<SelectExports>(binaries.float64[0]);
  if (!machine || !kernels || !machine.load(sums.float64[0])) return undefined;
  selector ??= new Selector(machine, kernels);
  return selector;
}
