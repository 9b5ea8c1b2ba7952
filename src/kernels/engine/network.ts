/**
 * A network of comparisons that finds a rank in each of a batch of consecutive windows, after Adams'
 * separable sorting networks. What all the windows share is sorted once; of that, only the values near
 * the rank can matter. Each half of the batch then merges in what its own windows share, and so on.
 * The comparisons do not depend on the data, so each element of a vector can take a batch.
 */

/** Values are numbered: first the inputs, then the smaller and the larger of each exchange. */
type Wire = number;

export interface Network {
  /** How many windows it does. Their `window + batch - 1` values go in the first slots. */
  readonly batch: number;
  readonly slots: number;
  /** Four slots for each exchange: its two operands, and where the smaller and the larger go. */
  readonly exchanges: Uint32Array;
  /** Two slots for each window: the values on either side of the position. */
  readonly outputs: Uint32Array;
}

/** The operands of each exchange, and the two wires that each window ends on. */
function wire(window: number, batch: number, position: number): [Wire[], Wire[]] {
  const operands: Wire[] = [];
  const outputs: Wire[] = [];
  const sortedRuns = new Map<number, Wire[]>();

  /** Batcher's odd-even merge, as if the runs were padded outwards to a power of two each. */
  function merge(a: Wire[], b: Wire[]): Wire[] {
    const wires = a.concat(b);
    const size = 2 ** Math.ceil(Math.log2(Math.max(a.length, b.length)));
    const padding = size - a.length;
    for (let gap = size; gap > 0; gap >>= 1) {
      for (let i = 0; i + gap < wires.length; i++) {
        if (((i + padding) & gap) !== gap % size) continue;
        const smaller = window + batch - 1 + operands.length;
        operands.push(wires[i], wires[i + gap]);
        wires[i] = smaller;
        wires[i + gap] = smaller + 1;
      }
    }
    return wires;
  }

  /** The halves of a run are what smaller batches add, so each is sorted once. */
  function sort(start: number, length: number): Wire[] {
    if (length === 1) return [start];
    const key = start * (window + 1) + length;
    const half = length >> 1;
    const run = sortedRuns.get(key) ?? merge(sort(start, half), sort(start + half, length - half));
    sortedRuns.set(key, run);
    return run;
  }

  /** Each of `count` windows from `first` is `shared`, less some that were dropped, and `count - 1` more. */
  function solve(shared: Wire[], place: number, first: number, count: number): void {
    const dropped = Math.max(0, Math.floor(place) - (count - 1));
    const near = shared.slice(dropped, Math.ceil(place) + 1);
    const half = count / 2;
    if (count === 1) {
      outputs.push(near[0], near[near.length - 1]);
    } else {
      solve(merge(near, sort(first + half - 1, half)), place - dropped, first, half);
      solve(merge(near, sort(first + window, half)), place - dropped, first + half, half);
    }
  }

  solve(sort(batch - 1, window - batch + 1), position, 0, batch);
  return [operands, outputs];
}

/** The network for a sorted `position`, without the exchanges that lead nowhere, in few slots. */
function networkOf(window: number, position: number): Network {
  const batch = 2 ** Math.max(0, Math.floor(Math.log2(0.75 * window)));
  const inputs = window + batch - 1;
  const [operands, outputs] = wire(window, batch, position);
  const lastUses = new Int32Array(inputs + operands.length).fill(-1);
  const isUsed = (at: number): boolean =>
    lastUses[inputs + at] >= 0 || lastUses[inputs + at + 1] >= 0;
  for (const output of outputs) lastUses[output] = operands.length;
  for (let at = operands.length - 1; at >= 0; at--) {
    if (isUsed(at & ~1)) lastUses[operands[at]] = Math.max(lastUses[operands[at]], at);
  }

  const slotOf = new Int32Array(lastUses.length).map((_, input) => input);
  const exchanges: number[] = [];
  const free: number[] = [];
  let slots = inputs;
  for (let at = 0; at < operands.length; at += 2) {
    if (!isUsed(at)) continue;
    const a = operands[at];
    const b = operands[at + 1];
    if (lastUses[a] === at) free.push(slotOf[a]);
    if (lastUses[b] === at + 1) free.push(slotOf[b]);
    const smaller = inputs + at;
    const larger = smaller + 1;
    slotOf[smaller] = free.pop() ?? slots++;
    slotOf[larger] = free.pop() ?? slots++;
    exchanges.push(slotOf[a], slotOf[b], slotOf[smaller], slotOf[larger]);
    if (lastUses[smaller] < 0) free.push(slotOf[smaller]);
    if (lastUses[larger] < 0) free.push(slotOf[larger]);
  }
  return {
    batch,
    slots,
    exchanges: Uint32Array.from(exchanges),
    outputs: Uint32Array.from(outputs, (output) => slotOf[output]),
  };
}

/** A network grows faster with the window than heaps do, and beats them up to this width. */
const WIDEST = 1024;
/** Making one takes as long as heaps do on about this many windows' worth of values. */
const WORTHWHILE = 512;

let latest = { window: 0, position: 0, served: 0, network: undefined as Network | undefined };

/** The network for a call on `length` values, once it and the like calls before it would repay one. */
export function networkFor(window: number, position: number, length: number): Network | undefined {
  if (latest.window !== window || latest.position !== position)
    latest = { window, position, served: 0, network: undefined };
  latest.served += length;
  if (window <= WIDEST && latest.served >= WORTHWHILE * window)
    latest.network ??= networkOf(window, position);
  return latest.network;
}
