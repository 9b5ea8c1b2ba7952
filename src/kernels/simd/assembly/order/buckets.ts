// Finds a few ranks without moving most of the values. A sample gives a range, which is cut into 256
// buckets. Counting them shows which holds a rank, and selection works on that one's values alone.
import { selectRanks } from './partition';
import { copyMarked, firstBits } from './sieve';

const SAMPLE: usize = 16;
/** Adding this leaves a small number, rounded, in the low bits. */
const SHIFT: f64 = 4503599627370496;

/** The buckets of a pair. They never fall as the value rises, however it rounds. */
function bucketsOfPair(at: usize, low: v128, scale: v128): v128 {
  const scaled = f64x2.mul(f64x2.sub(v128.load(at), low), scale);
  const bounded = f64x2.pmin(f64x2.pmax(scaled, f64x2.splat(0)), f64x2.splat(255));
  return f64x2.add(bounded, f64x2.splat(SHIFT));
}

function bucketsOfFour(at: usize, low: v128, scale: v128): v128 {
  return v128.shuffle<i32>(
    bucketsOfPair(at, low, scale),
    bucketsOfPair(at + 16, low, scale),
    0,
    2,
    4,
    6,
  );
}

function tally(counts: usize, bucket: usize): void {
  const at = counts + <usize>load<u8>(bucket) * 4;
  store<u32>(at, load<u32>(at) + 1);
}

/** Writes a byte for each value, and counts them. False if the sample gives no range. */
function classify(values: usize, n: usize, buckets: usize, counts: usize): bool {
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(-Infinity);
  for (let i: usize = 0; i < SAMPLE; i++) {
    const pair = v128.load(values + (((n - 2) * i) / (SAMPLE - 1)) * 8);
    least = f64x2.pmin(least, pair);
    most = f64x2.pmax(most, pair);
  }
  const low = f64x2.pmin(least, v128.shuffle<f64>(least, least, 1, 0));
  const high = f64x2.pmax(most, v128.shuffle<f64>(most, most, 1, 0));
  const scale = f64x2.div(f64x2.splat(255), f64x2.sub(high, low));
  if (!(f64x2.extract_lane(scale, 0) > 0 && f64x2.extract_lane(scale, 0) < Infinity)) return false;

  const end = buckets + n;
  let at = buckets;
  do {
    const words = i16x8.narrow_i32x4_s(
      bucketsOfFour(values, low, scale),
      bucketsOfFour(values + 32, low, scale),
    );
    v128.store64_lane(at, i8x16.narrow_i16x8_u(words, words), 0);
    values += 64;
    at += 8;
  } while (at < end);
  for (at = counts; at < counts + 1024; at += 16) v128.store(at, i32x4.splat(0));
  for (at = buckets; at + 4 <= end; at += 4) {
    tally(counts, at);
    tally(counts, at + 1);
    tally(counts, at + 2);
    tally(counts, at + 3);
  }
  for (; at < end; at++) tally(counts, at);
  return true;
}

/** A bit for each of 16 buckets that is at most `span` above `first`. */
function bitsWithin(at: usize, first: v128, span: v128): u64 {
  const above = i8x16.sub(v128.load(at), first);
  return <u64>i8x16.bitmask(i8x16.eq(i8x16.min_u(above, span), above));
}

/** Copies to `to` the values in the buckets `first` to `last`. */
function gather(
  values: usize,
  n: usize,
  buckets: usize,
  first: usize,
  last: usize,
  to: usize,
): void {
  const firsts = i8x16.splat(<i8>first);
  const spans = i8x16.splat(<i8>(last - first));
  let done: usize = 0;
  do {
    const at = buckets + done;
    const bits =
      bitsWithin(at, firsts, spans) |
      (bitsWithin(at + 16, firsts, spans) << 16) |
      (bitsWithin(at + 32, firsts, spans) << 32) |
      (bitsWithin(at + 48, firsts, spans) << 48);
    to = inline.always(copyMarked(bits & firstBits(n - done), values + done * 8, to));
    done += 64;
  } while (done < n);
}

/**
 * As `selectRanks`, but only the places of the ranks are sure to be right, and other values may be
 * lost. It needs room at `work` for 17 bytes a value, 16 a rank, and 2 KiB.
 */
export function placeRanks(values: usize, n: usize, ranks: usize, count: usize, work: usize): bool {
  const counts = work;
  const found = counts + 1024;
  const own = found + count * 8;
  const buckets = own + count * 8;
  const gathered = buckets + ((n + 79) & ~15);
  const spare = gathered + n * 8 + 64;
  if (!classify(values, n, buckets, counts)) return selectRanks(values, n, ranks, count, spare);
  // In sorted order, the values of the buckets up to `last` would end at `end`.
  let last: usize = 0;
  let end = values + load<usize>(counts) * 8;
  for (let next: usize = 0; next < count; ) {
    const from = next;
    while (end <= load<usize>(ranks + next * 4)) end += load<usize>(counts + ++last * 4) * 8;
    const first = last;
    const start = end - load<usize>(counts + first * 4) * 8;
    // A rank just past the end is taken along, as the two on either side of a quantile often are.
    for (; next < count && load<usize>(ranks + next * 4) <= end; next++) {
      const rank = load<usize>(ranks + next * 4);
      while (end <= rank) end += load<usize>(counts + ++last * 4) * 8;
      store<usize>(own + next * 4, gathered + rank - start);
    }
    gather(values, n, buckets, first, last, gathered);
    if (!selectRanks(gathered, (end - start) >> 3, own + from * 4, next - from, spare))
      return false;
    for (let i = from; i < next; i++)
      store<f64>(found + i * 8, load<f64>(load<usize>(own + i * 4)));
  }
  for (let i: usize = 0; i < count; i++)
    store<f64>(load<usize>(ranks + i * 4), load<f64>(found + i * 8));
  return true;
}
