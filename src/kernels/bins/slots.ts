/** The slot of a value is the number of edges up to it: 0 below the first edge, and all of them for NaN. */
import type { BigDType } from '../../core/dtypes.js';
import type { Operation } from '../../core/lazy/operation.js';

/** What values are compared with: ascending edges of their own type, less any that none can reach. */
export interface Thresholds {
  readonly dtype: 'float64' | BigDType;
  readonly list: Float64Array | BigInt64Array | BigUint64Array;
  /** What takes a distance from the first edge to about the number of an edge. 0 if they are uneven. */
  readonly scale: number;
}

const bytes = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The float64 next above a value that is less than infinity. */
export function nextUp(value: number): number {
  bytes.setFloat64(0, value + 0);
  bytes.setBigInt64(0, bytes.getBigInt64(0) + (value < 0 ? -1n : 1n));
  return bytes.getFloat64(0);
}

/** If `closed`, a value that equals the last edge does not pass it. */
export function floatThresholds(edges: Float64Array, closed: boolean): Thresholds {
  const last = edges[edges.length - 1];
  let list = edges;
  if (closed) list = last < Infinity ? edges.with(-1, nextUp(last)) : edges.subarray(0, -1);
  const scale = (list.length - 1) / (list[list.length - 1] - list[0]);
  const areEven = list.every((edge, i) => Math.abs((edge - list[0]) * scale - i) < 0.25);
  return { dtype: 'float64', list, scale: areEven && scale > 0 ? scale : 0 };
}

/** The same for 64-bit integers: each edge becomes the least of them that passes it. */
export function integerThresholds(
  dtype: BigDType,
  edges: readonly (number | bigint)[],
  closed: boolean,
): Thresholds {
  const lowest = dtype === 'int64' ? -(2n ** 63n) : 0n;
  const beyond = lowest + 2n ** 64n;
  const integers = edges.map((edge, i) => {
    if (edge < lowest || edge >= beyond) return edge < lowest ? lowest : beyond;
    const ceiling = typeof edge === 'bigint' ? edge : BigInt(Math.ceil(edge));
    return closed && i === edges.length - 1 && ceiling <= edge ? ceiling + 1n : ceiling;
  });
  const reached = integers.filter((integer) => integer < beyond);
  const list = dtype === 'int64' ? BigInt64Array.from(reached) : BigUint64Array.from(reached);
  return { dtype, list, scale: 0 };
}

function slotOf({ list, scale }: Thresholds, value: number | bigint): number {
  if (scale > 0) {
    // Among even edges, only the nearest has to be compared with.
    const distance = (Number(value) - Number(list[0])) * scale;
    const nearest = Math.floor(Math.max(0, Math.min(distance + 0.5, list.length - 1)));
    return nearest + Number(value >= list[nearest]);
  }
  let slot = 0;
  for (let left = list.length + 1; left > 1; left -= left >> 1)
    slot += Number(list[slot + (left >> 1) - 1] <= value) * (left >> 1);
  return slot;
}

/** The element-wise operation that gives slots, and `lastSlot` for a NaN. */
export function slotsAmong(thresholds: Thresholds, lastSlot: number): Operation {
  const own = { name: 'slot', parameters: ['x'], isPlainOnly: true };
  if (thresholds.dtype !== 'float64')
    return { ...own, exact: ([value]) => slotOf(thresholds, value as bigint) };
  return {
    ...own,
    loop(n, to, [x]) {
      for (let i = 0; i < n; i++) to[i] = Number.isNaN(x[i]) ? lastSlot : slotOf(thresholds, x[i]);
    },
  };
}
