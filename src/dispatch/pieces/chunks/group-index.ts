import type { Grouping } from '../../groups/grouping.js';

/** The groups of some positions, numbered afresh from 0. */
export interface LocalGrouping extends Grouping {
  /** The number that each has among all the groups, ascending. */
  readonly present: Float64Array;
}

/** The positions of each group in turn, ascending, and where each group starts among them. */
interface Members {
  readonly starts: Int32Array;
  readonly positions: Int32Array;
}

function membersOf({ codes, count }: Grouping): Members {
  const starts = new Int32Array(count + 1);
  for (const code of codes) if (code >= 0) starts[code + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const positions = new Int32Array(starts[count]);
  for (let i = 0; i < codes.length; i++) if (codes[i] >= 0) positions[next[codes[i]]++] = i;
  return { starts, positions };
}

/** Answers questions on a grouping. What it works out for them is kept, and is made only if asked for. */
export class GroupIndex {
  readonly grouping: Grouping;
  #members: Members | undefined;
  #ranks: Int32Array | undefined;
  /** For each code plus 1, its local code plus 1. It is all zeros between calls. */
  #table: Int32Array | undefined;

  constructor(grouping: Grouping) {
    this.grouping = grouping;
  }

  /** The position of a group's member with that rank. */
  positionOf(group: number, rank: number): number {
    this.#members ??= membersOf(this.grouping);
    return this.#members.positions[this.#members.starts[group] + rank];
  }

  /** How many members of its group come before a position. */
  rankOf(position: number): number {
    if (!this.#ranks) {
      const seen = new Int32Array(this.grouping.count + 1);
      this.#ranks = this.grouping.codes.map((code) => seen[code + 1]++);
    }
    return this.#ranks[position];
  }

  /** Takes time for the codes that are given, however many groups there are in all. */
  localize(given: Int32Array): LocalGrouping {
    this.#table ??= new Int32Array(this.grouping.count + 1);
    const table = this.#table;
    const found: number[] = [];
    for (let i = 0; i < given.length; i++)
      if (given[i] >= 0 && table[given[i] + 1] === 0) table[given[i] + 1] = found.push(given[i]);
    const present = Float64Array.from(found).sort();
    for (let local = 0; local < present.length; local++) table[present[local] + 1] = local + 1;
    const codes = new Int32Array(given.length);
    for (let i = 0; i < given.length; i++) codes[i] = table[given[i] + 1] - 1;
    for (const code of found) table[code + 1] = 0;
    return { codes, count: present.length, present, complete: this.grouping.complete === true };
  }
}
