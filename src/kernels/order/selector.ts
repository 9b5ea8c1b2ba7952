import { selectBinaries } from '../simd/compiled/binaries.js';
import { type Workspace, workspaceOf } from '../simd/loader.js';
import { BLOCKS, OVERHANG } from '../simd/scratch.js';

type Select = (values: number, n: number, ranks: number, count: number, work: number) => number;

export interface SelectExports {
  sift(values: number, n: number, low: number, high: number, to: number): number;
  sumWithin(values: number, n: number, low: number, high: number): number;
  countBelow(): number;
  countWithin(): number;
  hasNaN(values: number, n: number): number;
  selectRanks: Select;
  placeRanks: Select;
}

/** The most values, and the most ranks, that are selected in one call. */
export const MOST_SELECTED = 65536;
export const MOST_RANKS = 4096;

/** The kernels' working space follows the values. */
const WORK = 8 * MOST_SELECTED + 2 * OVERHANG;

/** Buckets beat partitioning from this many values, and up to this many ranks. */
const LEAST_FOR_BUCKETS = 96;
const MOST_RANKS_FOR_BUCKETS = 24;

export function selectKernelsOf(workspace: Workspace | undefined): SelectExports | undefined {
  return workspace?.load(selectBinaries.float64[0]);
}

/** Selection among `values`, in the common workspace. */
export class Selector {
  readonly values: Float64Array;
  readonly #address: number;
  readonly #ranks: Uint32Array;
  readonly #scratch: number;
  readonly #kernels: SelectExports;

  constructor({ buffer, scratch }: Workspace, kernels: SelectExports) {
    this.#address = scratch + BLOCKS;
    this.values = new Float64Array(buffer, this.#address, MOST_SELECTED);
    this.#ranks = new Uint32Array(buffer, scratch, MOST_RANKS);
    this.#scratch = scratch;
    this.#kernels = kernels;
  }

  /** Overwrites the values after the first `n`. */
  hasNaN(n: number): boolean {
    return this.#kernels.hasNaN(this.#address, n) !== 0;
  }

  /**
   * Selects `ranks` among the first `n` values. Unless it `keepsAll`, any value but theirs may be
   * lost. False if it gave up, and then none is.
   */
  select(n: number, ranks: readonly number[], keepsAll: boolean): boolean {
    const count = ranks.length;
    if (count > MOST_RANKS) return false;
    for (let i = 0; i < count; i++) this.#ranks[i] = this.#address + 8 * ranks[i];
    const { selectRanks, placeRanks } = this.#kernels;
    const partitions = keepsAll || n < LEAST_FOR_BUCKETS || count > MOST_RANKS_FOR_BUCKETS;
    const kernel = partitions ? selectRanks : placeRanks;
    return kernel(this.#address, n, this.#scratch, count, this.#address + WORK) !== 0;
  }
}

let selector: Selector | undefined;

export function selectorOf(): Selector | undefined {
  const workspace = workspaceOf();
  const kernels = selectKernelsOf(workspace);
  if (!workspace || !kernels) return undefined;
  selector ??= new Selector(workspace, kernels);
  return selector;
}
