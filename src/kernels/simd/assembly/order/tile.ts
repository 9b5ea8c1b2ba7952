// @binaries tile: floats
// Works on many lanes at a time. A lane's elements are `gap` bytes apart, and the lanes `laneGap`.
// kernels/order/tile.ts describes the layouts.
import { T } from '../variant';
import { SIZE, zero } from '../vector';

const SLOT: usize = 64;
const WIDTH: usize = SLOT / SIZE;

function append(to: usize, value: T, keeps: usize): usize {
  store<f64>(to, <f64>value);
  return to + ((<usize>(value <= <T>Infinity) | keeps) << 3);
}

/** Appends `n` elements of each lane, as float64, where `ends` points. With `skips` it leaves NaN out. */
export function pack(
  at: usize,
  laneGap: usize,
  gap: usize,
  lanes: usize,
  n: usize,
  ends: usize,
  skips: bool,
): void {
  const keeps = <usize>!skips;
  for (const last = ends + lanes * 4; ends < last; ends += 4, at += laneGap) {
    let to = load<usize>(ends);
    let from = at;
    let left = n;
    // Loads come first, since one may have to wait for the address of each store before it.
    for (; left >= 4; left -= 4, from += 4 * gap) {
      const a = load<T>(from);
      const b = load<T>(from + gap);
      const c = load<T>(from + 2 * gap);
      const d = load<T>(from + 3 * gap);
      to = append(append(append(append(to, a, keeps), b, keeps), c, keeps), d, keeps);
    }
    for (; left > 0; left--, from += gap) to = append(to, load<T>(from), keeps);
    store<usize>(ends, to);
  }
}

/** Copies a column of vectors into the slots, with infinity for NaN, and counts the numbers. */
function fillSlots(at: usize, gap: usize, n: usize, counts: usize): void {
  const infinity = v128.splat<T>(<T>Infinity);
  let numbers = zero();
  for (let to = counts + SLOT, last = counts + n * SLOT; to <= last; to += SLOT, at += gap) {
    const values = v128.load(at);
    numbers = i32x4.sub(numbers, v128.eq<T>(values, values));
    v128.store(to, v128.pmin<T>(infinity, values));
  }
  v128.store(counts, numbers);
}

function exchange(first: usize, second: usize): void {
  const a = v128.load(first);
  const b = v128.load(second);
  v128.store(first, v128.pmin<T>(a, b));
  v128.store(second, v128.pmax<T>(a, b));
}

/** Sorts up to `WIDTH` lanes into the slots. The network is its size in bytes, then its exchanges. */
export function sort(
  at: usize,
  laneGap: usize,
  gap: usize,
  lanes: usize,
  n: usize,
  network: usize,
  slots: usize,
): void {
  if (laneGap !== SIZE) {
    for (let lane: usize = 0; lane < min(lanes, WIDTH); lane++, at += laneGap) {
      let to = slots + SLOT + lane * SIZE;
      for (let left = n, from = at; left > 0; left--, from += gap, to += SLOT)
        store<T>(to, load<T>(from));
    }
    at = slots + SLOT;
    gap = SLOT;
  }
  for (let part: usize = 0; part < SLOT; part += 16)
    inline.always(fillSlots(at + part, gap, n, slots + part));
  const end = network + load<usize>(network);
  for (let step = network + 4; step < end; step += 8) {
    const first = slots + load<usize>(step);
    const second = slots + load<usize>(step, 4);
    exchange(first, second);
    exchange(first + 16, second + 16);
    exchange(first + 32, second + 32);
    exchange(first + 48, second + 48);
  }
}

function isModest(values: v128): v128 {
  return f64x2.lt(f64x2.abs(values), f64x2.splat(Infinity));
}

/** The twin of `interpolate` in kernels/order/quantile.ts. A fraction of NaN gives NaN. */
function interpolate(low: v128, high: v128, fraction: v128): v128 {
  const half = f64x2.splat(0.5);
  const rest = f64x2.sub(f64x2.splat(1), fraction);
  const gap = f64x2.sub(high, low);
  const sum = f64x2.add(low, high);
  const middle = f64x2.mul(sum, half);
  let value = middle;
  const areModest = i64x2.all_true(isModest(f64x2.add(f64x2.abs(low), f64x2.abs(high))));
  if (!areModest) {
    const halves = f64x2.add(f64x2.mul(low, half), f64x2.mul(high, half));
    value = v128.bitselect(middle, halves, isModest(sum));
  }
  const lower = f64x2.pmin(value, f64x2.add(low, f64x2.mul(gap, fraction)));
  const upper = f64x2.pmax(value, f64x2.sub(high, f64x2.mul(gap, rest)));
  value = v128.bitselect(lower, value, f64x2.lt(fraction, half));
  value = v128.bitselect(upper, value, f64x2.lt(half, fraction));
  if (!areModest) {
    const blend = f64x2.add(f64x2.mul(low, rest), f64x2.mul(high, fraction));
    value = v128.bitselect(low, v128.bitselect(value, blend, isModest(gap)), f64x2.eq(low, high));
  }
  return f64x2.add(value, f64x2.sub(fraction, fraction));
}

function pairOf(first: usize, second: usize): v128 {
  if (SIZE === 8) return v128.load64_lane(second, v128.load64_zero(first), 1);
  return f64x2.promote_low_f32x4(v128.load32_lane(second, v128.load32_zero(first), 1));
}

/** Writes a quantile of each sorted lane. The table has an entry for each count of numbers. */
function pick(slots: usize, table: usize, to: usize): void {
  for (let lane = slots; lane < slots + SLOT; lane += 2 * SIZE, to += 16) {
    const next = lane + SIZE;
    const first = table + load<usize>(lane) * 16;
    const second = table + load<usize>(next) * 16;
    const low = pairOf(lane + load<usize>(first), next + load<usize>(second));
    const high = pairOf(lane + load<usize>(first, 4), next + load<usize>(second, 4));
    const fraction = v128.load64_lane(second + 8, v128.load64_zero(first + 8), 1);
    v128.store(to, inline.always(interpolate(low, high, fraction)));
  }
}

/** Writes `count` quantiles of each lane, each into a row of `out`. It goes on to the end of a slot. */
export function quantiles(
  at: usize,
  laneGap: usize,
  gap: usize,
  lanes: usize,
  n: usize,
  network: usize,
  slots: usize,
  tables: usize,
  count: usize,
  out: usize,
  outStep: usize,
): void {
  for (let done: usize = 0; done < lanes; done += WIDTH) {
    sort(at + done * laneGap, laneGap, gap, lanes - done, n, network, slots);
    for (let i: usize = 0; i < count; i++)
      pick(slots, tables + i * (n + 1) * 16, out + i * outStep + done * 8);
  }
}
